find_package(Boost 1.74 REQUIRED)
find_package(OpenSSL 3 REQUIRED)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS openapi.yaml)
file(READ openapi.yaml openapi)
file(CONFIGURE OUTPUT ${SAGITTA_GENERATED}/rest/openapi.inc CONTENT "R\"yaml(@openapi@)yaml\"" @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(sagitta_rest STATIC ${sources})
target_link_libraries(sagitta_rest PUBLIC sagitta_host PRIVATE Boost::headers OpenSSL::SSL Threads::Threads)
