find_package(Boost 1.74 REQUIRED)
find_package(CURL 7.80 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 3.38 REQUIRED)
find_package(ZLIB REQUIRED)
find_library(cctz cctz REQUIRED)
pkg_check_modules(flac REQUIRED IMPORTED_TARGET flac)
pkg_check_modules(libmodbus REQUIRED IMPORTED_TARGET libmodbus)
pkg_check_modules(mosquitto REQUIRED IMPORTED_TARGET libmosquitto)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(sagitta_host STATIC ${sources})
sagitta_join_by_folder(sagitta_host)
# The model's types have the names of MMS's tags, which the mapping uses unqualified.
file(GLOB model_sources iec61850/model/*.cpp)
set_source_files_properties(${model_sources} PROPERTIES UNITY_GROUP model)
configure_file(base/version.hpp.in ${SAGITTA_GENERATED}/host/base/version.hpp @ONLY)
sagitta_embed(report/html/report.css host/report/html/report.css.inc)
set_source_files_properties(base/system_clock.cpp PROPERTIES
  COMPILE_DEFINITIONS "_TIME_BITS=64;_FILE_OFFSET_BITS=64")
target_link_libraries(sagitta_host
  PUBLIC sagitta_options sagitta_abi pqdif Boost::headers Threads::Threads fmt::fmt spdlog::spdlog nlohmann_json::nlohmann_json
  PRIVATE ${cctz} CURL::libcurl OpenSSL::SSL PkgConfig::flac PkgConfig::libmodbus
    PkgConfig::mosquitto PkgConfig::libzip PkgConfig::sndfile SQLite::SQLite3 ZLIB::ZLIB)
