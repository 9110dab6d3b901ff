find_package(Boost 1.74 REQUIRED)
find_package(CURL 7.80 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 3.38 REQUIRED)
find_package(ZLIB REQUIRED)
find_library(cctz cctz REQUIRED)
find_path(cereal cereal/cereal.hpp REQUIRED)
pkg_check_modules(flac REQUIRED IMPORTED_TARGET flac)
pkg_check_modules(libmodbus REQUIRED IMPORTED_TARGET libmodbus)
pkg_check_modules(mosquitto REQUIRED IMPORTED_TARGET libmosquitto)
pkg_check_modules(libpcap REQUIRED IMPORTED_TARGET libpcap)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)

# The layers that measure, store and analyse.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS
  base/*.cpp settings/*.cpp fabric/*.cpp measure/*.cpp formats/*.cpp storage/*.cpp analysis/*.cpp)
add_library(sagitta_host STATIC ${sources})
sagitta_join_sources(sagitta_host)
target_compile_options(sagitta_host PRIVATE ${SAGITTA_VECTOR_FLAGS})
target_link_libraries(sagitta_host
  PUBLIC sagitta_options sagitta_abi sagitta_native pqdif Boost::headers Threads::Threads fmt::fmt
    spdlog::spdlog nlohmann_json::nlohmann_json
  PRIVATE ${cctz} OpenSSL::SSL PkgConfig::flac PkgConfig::libpcap PkgConfig::libzip
    PkgConfig::sndfile SQLite::SQLite3 ZLIB::ZLIB)
configure_file(base/version.hpp.in ${SAGITTA_GENERATED}/host/base/version.hpp @ONLY)
sagitta_embed(analysis/report/html/report.css host/analysis/report/html/report.css.inc)
set_source_files_properties(base/system_clock.cpp PROPERTIES
  COMPILE_DEFINITIONS "_TIME_BITS=64;_FILE_OFFSET_BITS=64")

# The layers that run an instrument.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS live/*.cpp outputs/*.cpp runtime/*.cpp)
add_library(sagitta_runtime STATIC ${sources})
sagitta_build_quickly(sagitta_runtime)
target_link_libraries(sagitta_runtime PUBLIC sagitta_host
  PRIVATE CURL::libcurl OpenSSL::SSL PkgConfig::libmodbus PkgConfig::mosquitto)
