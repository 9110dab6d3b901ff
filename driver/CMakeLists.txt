# SPDX-License-Identifier: GPL-2.0 OR MIT

set(generated ${SAGITTA_GENERATED}/driver)
set(abi_sv ${generated}/sagitta_abi.sv ${generated}/sagitta_registers.sv)
set(abi_files ${generated}/abi.hpp ${generated}/sagitta_abi.h ${abi_sv})
file(GLOB abi_sources CONFIGURE_DEPENDS abi/*.py abi/fabric.toml)

add_custom_command(
  OUTPUT ${abi_files}
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/abi/generate.py ${abi_files}
  DEPENDS ${abi_sources}
  COMMENT "Generating the fabric ABI")
add_custom_target(sagitta_abi_files DEPENDS ${abi_files})

add_library(sagitta_abi INTERFACE)
target_include_directories(sagitta_abi SYSTEM INTERFACE ${SAGITTA_GENERATED})
add_dependencies(sagitta_abi sagitta_abi_files)

file(GLOB module_sources CONFIGURE_DEPENDS kernel/*.c kernel/*.h kernel/Kbuild)
set(SAGITTA_MODULE_SOURCES ${module_sources} ${generated}/sagitta_abi.h PARENT_SCOPE)
set(SAGITTA_ABI_SV ${abi_sv} PARENT_SCOPE)
