"""Debian's armhf kernel in QEMU, with the whole RTL on its bus and a shell on its serial port."""

import base64
import json
import os
import re
import select
import shutil
import subprocess
import time

TRIPLET = "arm-linux-gnueabihf"
RAM_ADDRESS, RAM_MIB = 0x4000_0000, 256
REGISTERS, INTERRUPT = 0x0B00_0000, 100  # Both are free in QEMU's `virt` machine

FABRIC_NODE = f"""/ {{
    fabric_clock: fabric-clock {{
        compatible = "fixed-clock";
        #clock-cells = <0>;
        clock-frequency = <99999999>;
    }};
    measurement@{REGISTERS:x} {{
        compatible = "sagitta,pq-fabric";
        reg = <0 {REGISTERS} 0 0x1000>;
        interrupts = <0 {INTERRUPT} 4>;
        clocks = <&fabric_clock>;
    }};
}};"""

INIT = """#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t tmpfs tmpfs /tmp
mount -o remount,noatime /
ip link set lo up
stty -echo
echo "[done 0]"
while read -r command; do
  eval "$command" </dev/null 2>&1
  echo "[done $?]"
done
"""


def output_of(*command, **options):
    result = subprocess.run(command, capture_output=True, check=False, **options)
    assert result.returncode == 0, (result.stdout + result.stderr).decode(errors="replace")
    return result.stdout


def build_module(build, folder):
    """From the sources that the DKMS package holds."""
    output_of("cmake", "--install", build, "--component", "dkms", "--prefix", folder)
    [sources] = folder.glob("usr/src/sagitta-*")
    make = ["make", "-s", "-j2", "-C", build / "armhf/guest/headers", "ARCH=arm"]
    output_of(*make, f"CROSS_COMPILE={TRIPLET}-", f"M={sources}", "modules")
    return sources / "sagitta.ko"


def copy_with_libraries(program, root, sysroot):
    shutil.copy(program, root / ("lib" if ".so" in program.name else "bin"))
    headers = output_of(f"{TRIPLET}-objdump", "-p", program).decode()
    for name in re.findall(r"NEEDED +(\S+)", headers):
        if not (root / "lib" / name).exists():
            places = [sysroot / prefix / TRIPLET / name for prefix in ("lib", "usr/lib")]
            copy_with_libraries(next(p for p in places if p.exists()), root, sysroot)


def make_initrd(build, folder):
    root = folder / "root"
    for name in ("bin", "dev", "lib", "proc", "sys", "tmp"):
        (root / name).mkdir(parents=True)
    armhf = build / "armhf"
    shutil.copy(armhf / "guest/bin/busybox", root / "bin")
    for program in ("sagitta", "driver_tests", "guest_tool"):
        copy_with_libraries(armhf / "bin" / program, root, armhf / "sysroot")
    shutil.copy(build_module(build, folder), root)
    (root / "sagitta-test-guest").touch()
    (root / "init").write_text(INIT)
    (root / "init").chmod(0o755)
    names = "\n".join(str(path.relative_to(root)) for path in sorted(root.rglob("*")))
    archive = output_of("cpio", "-o", "-H", "newc", "-R", "0:0", input=names.encode(), cwd=root)
    (folder / "initrd").write_bytes(archive)


def qemu_command(machine_options):
    version = output_of("qemu-system-arm", "--version").decode()
    assert "version 7.2." in version, "sim/qemu/plugin.cpp knows the insides of QEMU 7.2 only"
    return [
        *("qemu-system-arm", "-M", f"virt,highmem=off,{machine_options}", "-cpu", "cortex-a15"),
        *("-smp", "2", "-m", str(RAM_MIB), "-nic", "none", "-display", "none"),
    ]


def make_device_tree(folder):
    output_of(*qemu_command("dumpdtb=virt.dtb"), cwd=folder)
    source = output_of("dtc", "-q", "-I", "dtb", "-O", "dts", folder / "virt.dtb")
    output_of("dtc", "-q", "-o", folder / "guest.dtb", input=source + FABRIC_NODE.encode())


class Guest:
    def __init__(self, build, folder):
        make_initrd(build, folder)
        make_device_tree(folder)
        self.scenario = folder / "scenario.json"
        self.play({})
        with (folder / "ram").open("wb") as ram:
            ram.truncate(RAM_MIB << 20)

        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": folder, "bufsize": 0}
        bridge = [build / "sagitta-bridge", "socket", "ram", str(RAM_ADDRESS), self.scenario]
        self.bridge = subprocess.Popen(bridge, **pipes)
        assert self.bridge.stdout.readline() == b"ready\n"

        plugin = f"{build}/sim/libsagitta_qemu.so,socket=socket"
        command = qemu_command("memory-backend=ram")
        command += ["-object", f"memory-backend-file,id=ram,size={RAM_MIB}M,mem-path=ram,share=on"]
        command += ["-plugin", f"{plugin},address={REGISTERS},interrupt={INTERRUPT}"]
        command += ["-kernel", build / "armhf/guest/kernel", "-initrd", "initrd"]
        command += ["-dtb", "guest.dtb", "-monitor", "none", "-serial", "stdio", "-no-reboot"]
        # The allocator's poison makes a use after free show in the kernel's log.
        command += ["-append", "console=ttyAMA0 loglevel=1 panic=-1 slub_debug=FZP,kmalloc-*"]
        self.qemu = subprocess.Popen(command, **pipes)

    def __enter__(self):
        try:
            self._answer()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for process in (self.qemu, self.bridge):
            process.kill()
            process.wait()

    def _answer(self, seconds=300):
        deadline = time.monotonic() + seconds
        text = b""
        while not (end := re.search(rb"\[done (\d+)\]\r?\n", text)):
            ready = select.select([self.qemu.stdout], [], [], max(deadline - time.monotonic(), 0))
            part = os.read(self.qemu.stdout.fileno(), 1 << 16) if ready[0] else b""
            assert part, f"the guest does not answer, after: {text.decode(errors='replace')}"
            text += part
        return int(end[1]), text[: end.start()].decode(errors="replace").replace("\r", "")

    def attempt(self, command):
        """The exit status of a shell command, and all that it printed."""
        self.qemu.stdin.write(f"{command}\n".encode())
        return self._answer()

    def run(self, command):
        status, text = self.attempt(command)
        assert status == 0, text
        return text.strip()

    def spawn(self, command, log):
        return int(self.run(f": >{log}; {command} >{log} 2>&1 & echo $!"))

    def fetch(self, route, body):
        url = f"http://127.0.0.1:8080{route}"
        text = self.run(f"wget -q -O /tmp/answer --post-data '{json.dumps(body)}' {url}")
        assert text == ""
        return base64.b64decode(self.run("base64 /tmp/answer"))

    def play(self, scenario):
        """What the converter is fed from the next start of the fabric."""
        self.scenario.write_text(json.dumps(scenario))

    def board(self, command="state"):
        """See sim/qemu/bench.hpp."""
        self.bridge.stdin.write(f"{command}\n".encode())
        return json.loads(self.bridge.stdout.readline())
