find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(ZLIB REQUIRED)
include(GoogleTest)

set(SAGITTA_TEST_PYTHON ${PROJECT_BINARY_DIR}/venv/bin/python CACHE FILEPATH
  "A Python with the packages of tests/requirements.txt")

# sagitta_cpp_tests(<name> <label> SOURCES <pattern>... LIBRARIES <library>...)
function(sagitta_cpp_tests name label)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "SOURCES;LIBRARIES")
  file(GLOB sources CONFIGURE_DEPENDS ${arg_SOURCES})
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  sagitta_join_sources(${name})
  target_compile_options(${name} PRIVATE -O1 -Wno-sign-compare)
  target_link_libraries(${name} PRIVATE sagitta_options GTest::gtest_main rapidcheck ${arg_LIBRARIES})
  gtest_discover_tests(${name} NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
    PROPERTIES LABELS ${label} TIMEOUT 600 ENVIRONMENT "RC_PARAMS=seed=1 max_success=300")
endfunction()

# Each file is one test to CTest. The command that LAUNCHER gives goes before it.
function(sagitta_python_tests label)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" LAUNCHER)
  list(JOIN SAGITTA_SYNTHESIS_FLAGS "' '" flags)
  foreach(file ${arg_UNPARSED_ARGUMENTS})
    add_test(NAME ${file} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
      COMMAND ${arg_LAUNCHER} ${SAGITTA_TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider tests/${file})
    set_tests_properties(${file} PROPERTIES LABELS ${label} TIMEOUT 1200 SKIP_RETURN_CODE 77
      ENVIRONMENT "SAGITTA_BUILD=${PROJECT_BINARY_DIR};SAGITTA_CLANG=${CLANG} '${flags}'")
  endforeach()
endfunction()

# The kernels with every promise of width checked. This program must link no other copy of them.
sagitta_cpp_tests(kernel_tests quick SOURCES hls/kernels/*.cpp LIBRARIES sagitta_kernels)
target_compile_definitions(kernel_tests PRIVATE SAGITTA_CHECK_WIDTHS)
target_compile_options(kernel_tests PRIVATE -fsanitize=signed-integer-overflow,shift,bounds,integer-divide-by-zero -fno-sanitize-recover=all)
target_link_options(kernel_tests PRIVATE -fsanitize=undefined)

sagitta_cpp_tests(pqdif_tests quick SOURCES pqdif/*.cpp LIBRARIES pqdif ZLIB::ZLIB GTest::gmock)
sagitta_cpp_tests(host_tests quick SOURCES host/*.cpp rest/*.cpp sim/*.cpp
  LIBRARIES sagitta_rest sagitta_sim GTest::gmock)
target_compile_options(host_tests PRIVATE -O0)
target_compile_definitions(host_tests PRIVATE SAGITTA_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")

sagitta_python_tests(quick driver/test_abi.py app/test_analyze.py
  app/test_csv_input.py app/test_wav_input.py app/test_channel_choice.py app/test_text_layouts.py
  app/test_text_headings.py app/test_recording_levels.py rest/test_config.py
  rest/test_schema.py app/test_released_folder.py tools/test_check_includes.py tools/test_docs.py
  tools/test_join_sources.py image/test_bitstream.py image/test_card_choices.py)
sagitta_python_tests(unit app/test_serve.py pqdif/test_package.py app/test_nothing_lost.py
  rest/test_access.py rest/test_files.py rest/test_meter.py rest/test_recording.py rest/test_stream.py
  app/test_report.py app/test_comtrade_input.py rest/test_api.py app/test_backup.py
  app/test_calibrate.py app/test_response.py app/test_restarts.py app/test_damaged_files.py app/test_folders.py
  app/test_import.py rest/test_enel_client.py rest/test_crowds.py rest/test_secrets.py)
add_custom_target(quick DEPENDS sagitta host_tests kernel_tests pqdif_tests)

# The rest is not for `tools/test quick`, `tools/test unit` or the sanitizers' builds.
if(NOT SAGITTA_GATEWARE)
  return()
endif()

# The compiler's test programs, natively and as RTL.
set(random_programs 24)
set(programs ${SAGITTA_GENERATED}/programs)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS hls/compiler/constructs.hpp)
file(STRINGS hls/compiler/constructs.hpp program_names REGEX "^PROGRAM")
list(TRANSFORM program_names REPLACE "PROGRAM\\((.*)\\).*" "\\1")
foreach(seed RANGE 1 ${random_programs})
  list(APPEND program_names random_${seed})
endforeach()
add_custom_command(
  OUTPUT ${programs}/programs.cpp ${programs}/programs.inc ${programs}/states_bench.sv ${programs}/microcode_bench.sv
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/hls/compiler/generate_programs.py ${programs} ${random_programs}
  DEPENDS hls/compiler/generate_programs.py hls/compiler/constructs.hpp)
sagitta_synthesize(states_sv SOURCE ${programs}/programs.cpp TOPS ${program_names})
sagitta_synthesize(microcode_sv SOURCE ${programs}/programs.cpp MICROCODE ${program_names})
add_dependencies(microcode_sv states_sv)  # Or both would write the programs at once
foreach(back_end states microcode)
  sagitta_verilate(${back_end}_bench SOURCES ${programs}/${back_end}_bench.sv ${${back_end}_sv_FILES}
    AFTER ${back_end}_sv OPTIMISE -O0)
endforeach()
add_library(native_programs STATIC ${programs}/programs.cpp)
add_dependencies(native_programs states_sv)
target_compile_options(native_programs PRIVATE -O0 -w -fsanitize=undefined -fno-sanitize-recover=all)
target_link_options(native_programs PUBLIC -fsanitize=undefined)
target_link_libraries(native_programs PUBLIC sagitta_options sagitta_kernels)
sagitta_cpp_tests(compiler_tests cosim SOURCES hls/compiler/*.cpp LIBRARIES native_programs Vstates_bench Vmicrocode_bench)

add_library(kernel_benches STATIC support/kernel_benches.cpp)
target_link_libraries(kernel_benches PUBLIC sagitta_options sagitta_kernels)
foreach(kernel ${SAGITTA_KERNELS})
  sagitta_verilate(${kernel} SOURCES ${SAGITTA_GENERATED}/sagitta_kernels_sv/${kernel}.sv AFTER sagitta_kernels_sv OPTIMISE -O1)
  target_link_libraries(kernel_benches PRIVATE V${kernel})
endforeach()
set(checks ${PROJECT_SOURCE_DIR}/rtl/checks)
sagitta_verilate(sagitta_axi_check OPTIMISE -O0
  SOURCES ${checks}/sagitta_axi_check.sv ${checks}/sagitta_handshake_check.sv)
sagitta_verilate(sagitta_ring_check OPTIMISE -O0 SOURCES ${checks}/sagitta_ring_check.sv)
sagitta_cpp_tests(rtl_tests cosim SOURCES hls/rtl/*.cpp rtl/*.cpp
  LIBRARIES kernel_benches sagitta_board Vsagitta_axi_check Vsagitta_clock Vsagitta_ring_check GTest::gmock)

sagitta_python_tests(cosim hls/compiler/test_diagnostics.py app/test_cosim_recordings.py
  constraints/test_board_scripts.py tools/test_synthesis.py)
sagitta_python_tests(conformance app/test_conformance.py app/test_cosim_conformance.py)
sagitta_python_tests(driver driver/test_module.py driver/test_full_stack.py
  packaging/test_packages.py)
set_tests_properties(driver/test_module.py driver/test_full_stack.py PROPERTIES PROCESSORS 2)
sagitta_python_tests(interop app/test_faults.py app/test_wirings.py app/test_annex_d.py app/test_recordings.py app/test_comtrade_output.py
  app/test_pqdif_command.py app/test_pqdif_events.py app/test_pqdif_files.py app/test_push.py
  rest/test_openapi.py rest/test_update.py modbus/test_list.py modbus/test_server.py modbus/test_subdevices.py
  iec61850/test_bad_clients.py iec61850/test_model.py iec61850/test_services.py iec61850/test_saved_reports.py
  fleet/test_mqtt.py fleet/test_prometheus.py fleet/test_sites.py soak/test_weeks.py
  app/test_alerts.py iec104/test_station.py live/test_captures.py live/test_pipe.py)
sagitta_python_tests(interop live/test_goose.py live/test_process_bus.py live/test_vanishing_peers.py
  LAUNCHER unshare --map-root-user --net)

# The longest go first, also before CTest has timed them, so that none is left to run alone.
set_tests_properties(app/test_cosim_conformance.py app/test_cosim_recordings.py
  PROPERTIES COST 1000)

sagitta_python_tests(web web/test_account.py web/test_events.py web/test_page.py web/test_refresh.py
  web/test_settings.py web/test_system.py web/test_times.py web/test_touch.py web/test_trends.py
  web/test_wiring_check.py)

# Built here for the warnings and the linter; pqdif/test_package.py builds it from outside.
add_library(outside_program OBJECT pqdif/outside/outside.cpp)
target_link_libraries(outside_program PRIVATE sagitta_options pqdif)

find_package(benchmark REQUIRED)
add_executable(sagitta-bench benchmarks/fabrics.cpp benchmarks/floor.cpp benchmarks/queries.cpp)
sagitta_join_sources(sagitta-bench)
target_link_libraries(sagitta-bench PRIVATE benchmark::benchmark fftw3f kernel_benches sagitta_cosim)
target_compile_definitions(sagitta-bench PRIVATE SAGITTA_NOISY_GRID="${CMAKE_CURRENT_SOURCE_DIR}/benchmarks/noisy-grid.json")
