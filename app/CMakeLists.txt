find_package(CLI11 REQUIRED)
find_package(CURL 7.84 REQUIRED) # From which on it starts safely in threads

add_library(sagitta_pqdif_views STATIC pqdif/csv.cpp pqdif/dump.cpp pqdif/info.cpp pqdif/view.cpp)
target_link_libraries(sagitta_pqdif_views PUBLIC sagitta_sim)

add_library(sagitta_app STATIC
  analyze.cpp analyze_folder.cpp backup.cpp calibrate.cpp calibration_bench.cpp capture.cpp
  collector.cpp command_line.cpp conformance.cpp demo_history.cpp describe.cpp event_report.cpp
  import.cpp open_signal.cpp out_folder.cpp pqdif_sources.cpp print_json.cpp print_text.cpp
  remote_report.cpp report.cpp serve.cpp
  service_manager.cpp signal_options.cpp user.cpp verify.cpp work_in_order.cpp)
target_link_libraries(sagitta_app PUBLIC sagitta_runtime sagitta_sim
  PRIVATE sagitta_conformance sagitta_pqdif_views sagitta_rest CLI11::CLI11 CURL::libcurl)

sagitta_build_quickly(sagitta_app)
sagitta_build_quickly(sagitta_pqdif_views)

add_executable(sagitta main.cpp stat_after_2038.cpp)
target_link_libraries(sagitta PRIVATE sagitta_app)

if(SAGITTA_GATEWARE)
  add_executable(sagitta-cosim main_cosim.cpp)
  target_link_libraries(sagitta-cosim PRIVATE sagitta_app sagitta_cosim)
endif()
