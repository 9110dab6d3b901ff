find_package(ZLIB REQUIRED)

add_library(pqdif STATIC element.cpp writer.cpp)
target_link_libraries(pqdif PUBLIC sagitta_options PRIVATE ZLIB::ZLIB)
