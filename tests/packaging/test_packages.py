"""The Debian packages, unpacked away from the checkout."""

import json
import os
import platform
import re
import shutil
import socket

import pytest

from support.guest import output_of
from support.served import Served, wait_for


def text_of(*command, **options):
    return output_of(*command, **options).decode()


def unpack(build, folder):
    text_of("cpack", "--config", build / "CPackConfig.cmake", "-B", folder)
    [package] = folder.glob("sagitta_*.deb")
    text_of("dpkg-deb", "--raw-extract", package, folder / "root")
    return folder / "root"


@pytest.fixture(scope="module")
def native(build, tmp_path_factory):
    return unpack(build, tmp_path_factory.mktemp("native"))


@pytest.fixture(scope="module")
def armhf(build, tmp_path_factory):
    return unpack(build / "armhf/bin", tmp_path_factory.mktemp("armhf"))


def analysis_by(root, *launcher):
    example = root / "usr/share/doc/sagitta/examples/earth-fault.json"
    command = [*launcher, root / "usr/bin/sagitta", "analyze", "--json", example.name]
    return json.loads(text_of(*command, cwd=example.parent))


def test_it_runs_the_demo_with_its_own_configuration(native, tmp_path):
    with Served(
        native / "usr/bin", tmp_path, "--config", native / "etc/sagitta/config.json"
    ) as demo:
        assert wait_for(lambda: demo.post("/data/events/list"))[0]["type"] == "dip"


def test_the_cortex_a9_analyses_as_this_machine_does(build, native, armhf):
    here = analysis_by(native)
    assert [event["type"] for event in here["events"]] == ["dip", "swell", "interruption"]
    assert (
        analysis_by(armhf, "qemu-arm", "-cpu", "cortex-a9", "-L", build / "armhf/sysroot") == here
    )


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it is about x86")
def test_a_processor_without_avx_analyses_as_this_machine_does(native):
    assert analysis_by(native, "qemu-x86_64", "-cpu", "Nehalem") == analysis_by(native)


def test_the_arm_program_is_built_for_armv7_with_neon(armhf):
    assert "Architecture: armhf" in (armhf / "DEBIAN/control").read_text()
    attributes = text_of("readelf", "--arch-specific", armhf / "usr/bin/sagitta")
    assert "Tag_CPU_arch: v7" in attributes
    assert "Tag_Advanced_SIMD_arch: NEONv1\n" in attributes
    assert "VFPv4" not in attributes


def test_it_depends_on_the_package_of_every_library_that_it_needs(native):
    depends = re.search(r"Depends: (.*)", (native / "DEBIAN/control").read_text())[1].split()
    libraries = re.findall(r"NEEDED +(\S+)", text_of("objdump", "-p", native / "usr/bin/sagitta"))
    owners = {text_of("dpkg-query", "-S", f"*-linux-gnu/{x}").split(":")[0] for x in libraries}
    assert "libsqlite3-0" in owners
    assert owners <= {word.rstrip(",") for word in depends}


def test_an_upgrade_keeps_everything_in_etc(native):
    files = [f"/{path.relative_to(native)}" for path in native.glob("etc/**/*") if path.is_file()]
    assert sorted(files) == (native / "DEBIAN/conffiles").read_text().split()


def test_systemd_takes_the_unit_and_finds_it_confined(native, tmp_path):
    unit = (native / "lib/systemd/system/sagitta.service").read_text()
    (tmp_path / "sagitta.service").write_text(unit.replace("=/usr/bin/", f"={native}/usr/bin/"))
    check = ["systemd-analyze", "--man=no", "verify", tmp_path / "sagitta.service"]
    assert "sagitta.service" not in text_of("sh", "-c", '"$@" 2>&1', "sh", *check)
    # Its exposure runs from 0 to 100, and it calls less than 50 "OK".
    text_of("systemd-analyze", "security", "--offline=yes", "--threshold=20", check[-1])


def test_only_the_drop_in_lets_the_service_read_frames(native, tmp_path):
    def allowances():
        check = ["systemd-analyze", "security", "--offline=yes", "--json=short"]
        findings = json.loads(text_of(*check, tmp_path / "sagitta.service"))
        return {finding["name"] for finding in findings if finding["set"] is False}

    shutil.copy(native / "lib/systemd/system/sagitta.service", tmp_path)
    before = allowances()
    (tmp_path / "sagitta.service.d").mkdir()
    shutil.copy(native / "usr/share/sagitta/sampled-values.conf", tmp_path / "sagitta.service.d")
    assert allowances() - before == {
        "RestrictAddressFamilies=~AF_PACKET",
        "RestrictAddressFamilies=~AF_NETLINK",
    }


def test_systemd_takes_the_units_that_the_service_may_start(native):
    folder = native / "lib/systemd/system"
    names = ["network", "ntp", "reboot", "recycle", "sftp", "time@-12.500"]
    helpers = [f"sagitta-{name}.service" for name in names]
    rule = (native / "usr/share/polkit-1/rules.d/50-sagitta.rules").read_text()
    allowed = re.search(r"/(\^sagitta.*)/\.test", rule)[1]
    assert all(re.match(allowed, unit) for unit in helpers)
    others = ["sagitta.service", "sagitta-sshd@0.service", "sagitta-time@yesterday.service"]
    assert not any(re.match(allowed, unit) for unit in others)
    check = ["systemd-analyze", "--man=no", "verify", *(folder / unit for unit in helpers)]
    assert "sagitta-" not in text_of("sh", "-c", '"$@" 2>&1', "sh", *check)


def test_it_tells_the_service_manager_that_it_is_ready_and_alive(native, tmp_path, monkeypatch):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(os.fspath(tmp_path / "notify"))
        manager.settimeout(60)
        monkeypatch.setenv("NOTIFY_SOCKET", os.fspath(tmp_path / "notify"))
        with Served(native / "usr/bin", tmp_path):
            messages = [manager.recv(100) for _ in range(3)]
    assert messages == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
