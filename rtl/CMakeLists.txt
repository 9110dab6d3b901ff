file(GLOB shell CONFIGURE_DEPENDS *.sv *.v)
file(GLOB checks CONFIGURE_DEPENDS checks/*.sv)
set(design ${SAGITTA_ABI_SV} ${SAGITTA_KERNELS_SV} ${shell})

# The list of sources, in order, for tools/synth and for Vivado.
list(JOIN design "\n" lines)
file(CONFIGURE OUTPUT ${SAGITTA_GENERATED}/design.txt CONTENT "${lines}\n")

set(tops sagitta_core)
if(SAGITTA_TESTS)
  list(APPEND tops sagitta_top)
  sagitta_verilate(sagitta_clock
    SOURCES ${SAGITTA_ABI_SV} ${CMAKE_CURRENT_SOURCE_DIR}/sagitta_clock.sv
    AFTER sagitta_abi_files OPTIMISE -O2)
endif()
foreach(top ${tops})
  sagitta_verilate(${top} SOURCES ${design} ${checks}
    AFTER sagitta_abi_files sagitta_kernels_sv OPTIMISE -O2)
endforeach()
