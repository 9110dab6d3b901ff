"""Changing the settings."""

import socket

from playwright.sync_api import expect

from support.centres import https_centre
from support.certificates import self_signed
from support.page import IN_BOTH_BROWSERS, button, editor, go_to, log_in, save_settings, setting
from support.served import ADMIN, free_port, serving, serving_all_of
from support.webhook import webhook

DIP = {"at_s": 1, "duration_s": 0.1, "voltage": {"percent": 60}}


def state_of(page, group):
    return page.locator(".card", has=page.get_by_role("heading", name=group)).locator(".state")


@IN_BOTH_BROWSERS
def test_settings_are_checked_as_they_are_typed(build, tmp_path, visit):
    with serving(build, tmp_path, {}, {}) as served, visit(served, "settings") as page:
        dip, zone = editor(page, "dip threshold"), page.get_by_label("Time zone")
        expect(dip).to_be_disabled()
        log_in(page)
        expect(dip).to_be_enabled()
        dip.fill("120")
        zone.fill("Mars/Olympus")
        page.get_by_label("Location").fill("Yard 7")
        editor(page, "interruption threshold").fill("6")
        expect(setting(page, "dip threshold").locator(".problem")).to_contain_text("99.9")
        expect(setting(page, "time zone").locator(".problem")).to_contain_text("Europe/Rome")
        expect(page.locator("[aria-invalid=true]")).to_have_count(2)
        expect(button(page, "Save")).to_be_disabled()
        assert served.get("/config/download")["dip threshold"] == 90

        dip.fill("85")
        zone.fill("Europe/Rome")
        button(page, "Add to report limits").click()
        setting(page, "report limits").get_by_label("Name").fill("thd")
        setting(page, "report limits").get_by_label("Limit").fill("6")
        editor(page, "continuous recording").select_option("No")
        expect(page.locator("[aria-invalid=true]")).to_have_count(0)
        save_settings(page)
        now = served.get("/config/download")
        assert (float(now["dip threshold"]), now["location"]) == (85, "Yard 7")
        assert now["report limits"] == {"thd": 6}
        assert served.get("/data/recording")["on"] is False
        expect(editor(page, "continuous recording")).to_have_value("false")
        assert len(served.entries("configuration changed")) == 6

        button(page, "Log out admin").click()
        expect(dip).to_be_disabled()


def test_every_setting_of_the_schema_has_its_field(build, tmp_path, visit):
    with serving(build, tmp_path, {}, {}) as served, visit(served, "settings") as page:
        rows = served.get("/config/schema")["settings"]
        fields = page.locator(".card > .fields > .field")
        expect(fields).to_have_count(len(rows))
        texts = dict(fields.evaluate_all("all => all.map(f => [f.dataset.key, f.textContent])"))
        for row in rows:
            for part in [row["help"].replace("`", ""), row["unit"], *(row["choices"] or [])]:
                assert str(part or "") in texts[row["key"]], row["key"]
        page.get_by_label("Find a setting").fill("port MODBUS")
        expect(setting(page, "modbus port")).to_be_visible()
        expect(setting(page, "dip threshold")).to_be_hidden()


def test_a_centre_and_an_alert_are_set_up_and_tried(build, tmp_path, visit):
    with (
        webhook() as hook,
        https_centre(tmp_path, self_signed(tmp_path, "centre")) as centre,
        serving_all_of(build, tmp_path, {"duration_s": 2, "events": [DIP]}) as served,
        visit(served, "settings") as page,
    ):
        log_in(page)
        button(page, "Add to alerts").click()
        setting(page, "alerts").locator('[data-key="url"] input').fill(hook.url)
        button(page, "Send a test").click()
        expect(state_of(page, "Alerts")).to_contain_text("Save the changes first")
        button(page, "Add to push centres").click()
        for key, value in (centre.settings | {"name": "north"}).items():
            setting(page, "push centres").locator(f'[data-key="{key}"]').locator(
                "input, textarea"
            ).fill(value)
        password = setting(page, "push centres").locator('[data-key="password"] input')
        expect(password).to_have_attribute("type", "password")
        save_settings(page)
        expect(password).not_to_have_value(centre.settings["password"])

        button(page, "Send a test").click()
        expect(state_of(page, "Alerts")).to_contain_text("0 waiting. Last delivered at")
        assert len(hook.alerts()) == 1

        # The secret that the page no longer has must survive a change beside it.
        setting(page, "push centres").locator('[data-key="timeout s"] input').fill("50")
        save_settings(page)
        button(page, "Push the files now").click()
        expect(state_of(page, "Push")).to_contain_text("north: 0 files due. Last delivered at")
        go_to(page, "Files")
        expect(page.get_by_role("row", name=".pqd")).to_contain_text("Pushed at")


def test_what_is_saved_is_what_the_form_shows(build, tmp_path, visit):
    grid = {"nominal_current": 200}
    with serving(build, tmp_path, grid, {}) as served, visit(served, "settings") as page:
        log_in(page)
        nominal = editor(page, "nominal current")
        expect(nominal).to_have_value("200")
        editor(page, "current ratio").fill("200/5")
        expect(setting(page, "nominal current")).to_contain_text("from 200 to 8000")
        expect(nominal).to_have_value("8000")
        nominal.fill("200")
        save_settings(page)
        assert served.get("/status")["grid"]["nominal_current"] == 200


def test_a_setting_that_is_not_in_force_says_why(build, tmp_path, visit):
    port = free_port()
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        serving(build, tmp_path, {}, {}, "--iec104-port", port) as served,
        visit(served, "settings") as page,
    ):
        log_in(page)
        editor(page, "modbus port").fill(str(taken.getsockname()[1]))
        editor(page, "iec104 port").fill("off")
        save_settings(page, "Saved, but not in force")
        expect(setting(page, "modbus port").locator(".note")).to_contain_text("in use")
        expect(setting(page, "iec104 port").locator(".note")).to_contain_text("command line")
        expect(state_of(page, "Modbus")).to_contain_text("No port is open.")
        expect(state_of(page, "IEC 104")).to_contain_text(f"It listens on port {port}.")

        editor(page, "modbus port").fill(str(port := free_port()))
        save_settings(page)
        expect(state_of(page, "Modbus")).to_contain_text(f"It listens on port {port}.")
        expect(setting(page, "modbus port").locator(".note")).to_be_empty()


def test_an_operator_changes_only_an_operators_settings(build, tmp_path, visit):
    operator = ("shift", "second password")
    with serving(build, tmp_path, {}, {}) as served, visit(served, "settings") as page:
        account = {"user": operator[0], "role": "operator", "new password": operator[1]}
        served.post("/users/set", account, user=ADMIN)
        log_in(page, operator)
        editor(page, "dip threshold").fill("88")
        expect(editor(page, "retention days")).to_be_disabled()
        save_settings(page)
