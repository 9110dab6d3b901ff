find_package(Boost 1.74 REQUIRED)

add_library(sagitta_rest STATIC api.cpp http.cpp server.cpp)
target_link_libraries(sagitta_rest PUBLIC sagitta_host PRIVATE Boost::headers Threads::Threads)
