file(GLOB sources CONFIGURE_DEPENDS native/*.cpp replay/*.cpp scenario/*.cpp signal/*.cpp)
add_library(sagitta_sim STATIC ${sources})
sagitta_join_by_folder(sagitta_sim)
target_link_libraries(sagitta_sim PUBLIC sagitta_host sagitta_kernels)
# Nothing here looks at floating-point exceptions, and min and max vectorise only without them.
target_compile_options(sagitta_sim PRIVATE -fno-trapping-math)
# A lane loop is one or two vectors long; peeled, its sums stay in registers.
target_compile_options(sagitta_sim PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fpeel-loops -Wno-psabi>)
# The kernels share nothing with other threads, and would be thirty times slower under TSan.
set_source_files_properties(native/instruction_sets.cpp PROPERTIES
  COMPILE_OPTIONS "-O2;-fno-sanitize=thread")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS conformance/*.cpp)
add_library(sagitta_conformance STATIC ${sources})
sagitta_join_by_folder(sagitta_conformance)
target_link_libraries(sagitta_conformance PUBLIC sagitta_sim)
# Its time goes into the fabric, not into describing tests.
target_compile_options(sagitta_conformance PRIVATE -O1)

if(SAGITTA_GATEWARE)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(systemc REQUIRED IMPORTED_TARGET systemc)
  add_library(sagitta_cosim STATIC
    cosim/core_model.cpp cosim/cosim_fabric.cpp cosim/modules.cpp cosim/rtl_model.cpp)
  sagitta_join_sources(sagitta_cosim)
  target_link_libraries(sagitta_cosim PUBLIC sagitta_sim PRIVATE Vsagitta_core PkgConfig::systemc)
  # Debian built its library as C++17, and the headers must agree.
  target_compile_definitions(sagitta_cosim PRIVATE SC_CPLUSPLUS=201703L)
endif()

if(SAGITTA_TESTS AND SAGITTA_GATEWARE)
  find_package(Boost 1.74 REQUIRED)
  add_library(sagitta_board STATIC board/ad7606.cpp board/board_model.cpp)
  target_link_libraries(sagitta_board PUBLIC sagitta_cosim PRIVATE Vsagitta_top Boost::headers)

  add_executable(sagitta-bridge qemu/bench.cpp qemu/bridge.cpp)
  target_link_libraries(sagitta-bridge PRIVATE sagitta_board)
  add_library(sagitta_qemu MODULE qemu/plugin.cpp)
  target_link_libraries(sagitta_qemu PRIVATE sagitta_options)
  add_library(sagitta_counter MODULE qemu/counter.cpp)
  target_link_libraries(sagitta_counter PRIVATE sagitta_options)
endif()
