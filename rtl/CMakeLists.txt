file(GLOB shell CONFIGURE_DEPENDS *.sv)
sagitta_verilate(sagitta_top
  SOURCES ${SAGITTA_ABI_SV} ${SAGITTA_KERNELS_SV} ${shell}
  AFTER sagitta_abi_files sagitta_kernels_sv
  OPTIMISE -O2)
