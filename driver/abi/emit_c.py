# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The ABI as a C header for the kernel and a C++ header for everything else."""

from model import ACCESS, Abi, Field, camel_case, snake_case

C_TYPES = {"u32": "__u32", "i32": "__s32", "i64": "__s64"}
CPP_TYPES = {"u32": "uint32_t", "i32": "int32_t", "i64": "int64_t"}


def _declarator(field: Field) -> str:
    return field.name + "".join(f"[{size}]" for size in field.shape)


def _c_initialiser(name: str, rows: list[str]) -> list[str]:
    return ["", f"#define SAGITTA_{name} {{ \\", *(f"\t{row}, \\" for row in rows), "}"]


def _c_tables(abi: Abi) -> list[str]:
    names = [f'"{ring.name.lower()}"' for ring in abi.rings]
    sizes = [f"{{ .slots = {r.slots}, .record_bytes = {r.record.size} }}" for r in abi.rings]
    rules = [
        f"{{ .first = {r.offset:#05x}, .count = {r.count}, .stride = {r.stride}, "
        f".mask = {r.mask():#x}, .access = SAGITTA_{r.access.upper()} }}"
        for r in abi.all_registers()
        if not r.driver
    ]
    lines = ["", "enum sagitta_access {", *(f"\tSAGITTA_{a.upper()}," for a in ACCESS), "};"]
    lines += _c_initialiser("RING_NAMES", names)
    lines += _c_initialiser("RING_SIZES", sizes)
    return lines + _c_initialiser("USER_REGS", rules)


def c_header(abi: Abi) -> list[str]:
    lines = ["#ifndef SAGITTA_ABI_H", "#define SAGITTA_ABI_H", "", "#include <linux/types.h>", ""]
    members = [member for group in abi.groups for member in group.members]
    lines += [f"#define SAGITTA_{c.name} {c.value}" for c in abi.constants + members]
    for register in abi.all_registers():
        if register.count == 1:
            lines.append(f"#define SAGITTA_REG_{register.name} {register.offset:#05x}")
        else:
            address = f"({register.offset:#05x} + {register.stride:#x} * (n))"
            lines.append(f"#define SAGITTA_REG_{register.name}(n) {address}")
    lines += _c_tables(abi)
    for struct in abi.structs:
        lines += ["", f"struct sagitta_{snake_case(struct.name)} {{"]
        for field in struct.fields:
            kind = C_TYPES.get(field.type, f"struct sagitta_{snake_case(field.type)}")
            lines.append(f"\t{kind} {_declarator(field)};")
        lines.append("};")
    return [*lines, "", "#endif"]


def _cpp_registers(abi: Abi) -> list[str]:
    lines = [
        f"enum class Access : uint8_t {{ {', '.join('k' + camel_case(a) for a in ACCESS)} }};",
        "struct Register {",
        "  uint32_t first, count, stride, mask;",
        "  Access access;",
        "  constexpr uint32_t offset(uint32_t index = 0) const { return first + index * stride; }",
        "};",
    ]
    names = []
    for r in abi.all_registers():
        names.append(f"kReg{camel_case(r.name)}")
        layout = f"{r.offset:#x}, {r.count}, {r.stride}, {r.mask():#x}"
        access = f"Access::k{camel_case(r.access)}"
        lines.append(f"constexpr Register {names[-1]}{{{layout}, {access}}};  // {r.doc}")
    lines.append(f"constexpr Register kRegisters[] = {{{', '.join(names)}}};")
    lines += ["", f"constexpr uint32_t kSettingsOffset = {abi.settings[0].offset:#x};"]
    lines.append("struct Settings {")
    for setting in abi.settings:
        shape = f"[{setting.count}]" if setting.count > 1 else ""
        lines.append(f"  uint32_t {setting.name.lower()}{shape};  // {setting.doc}")
    return [*lines, "};"]


def cpp_header(abi: Abi) -> list[str]:
    lines = ["#pragma once", "", "#include <cstdint>", "", "namespace sagitta::abi {", ""]
    lines += [
        f"constexpr int k{camel_case(c.name)} = {c.value};  // {c.doc}" for c in abi.constants
    ]
    for group in abi.groups:
        lines += ["", f"// {group.doc}"]
        for member in group.members:
            name = camel_case(member.name)
            lines.append(f"constexpr uint32_t k{name} = {member.value};  // {member.doc}")
    lines += ["", *_cpp_registers(abi)]
    for struct in abi.structs:
        lines += ["", f"// {struct.doc}", f"struct {struct.name} {{"]
        for field in struct.fields:
            kind = CPP_TYPES.get(field.type, field.type)
            lines.append(f"  {kind} {_declarator(field)};  // {field.doc}")
        lines += ["};", f"static_assert(sizeof({struct.name}) == {struct.size});"]
    layouts = ", ".join(f'{{"{r.name.lower()}", {r.record.size}, {r.slots}}}' for r in abi.rings)
    lines += ["", "struct RingLayout {", "  const char* name;", "  uint32_t record_bytes, slots;"]
    lines += ["};", f"constexpr RingLayout kRingLayouts[] = {{{layouts}}};"]
    return [*lines, "", "}  // namespace sagitta::abi"]
