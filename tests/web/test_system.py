"""Backup, restore and update from the page."""

from playwright.sync_api import expect

from support.page import log_in
from support.served import serving

PASSPHRASE = "grüße, 100% geheim"


def test_a_backup_is_saved_and_restored(build, tmp_path, visit):
    with (
        serving(build, tmp_path, {}, {}) as served,
        visit(served, "system", width=360, expected=["400", "ERR_"]) as page,
    ):
        served.configure({"location": "Yard 7"})
        log_in(page)
        main = page.get_by_role("main")
        expect(main).to_contain_text("Only a card's image is updated from here.")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        save = page.get_by_role("button", name="Save a backup")
        page.get_by_label("New passphrase").fill(PASSPHRASE)
        save.click()
        expect(main).to_contain_text("The two passphrases differ.")
        page.get_by_label("The same again").fill(PASSPHRASE)
        page.get_by_label("With the results").check()
        with page.expect_download() as download:
            save.click()

        served.configure({"location": "Elsewhere"})
        page.on("dialog", lambda dialog: dialog.accept())
        restore = page.get_by_role("button", name="Restore and restart")
        page.get_by_label("Backup", exact=True).set_input_files(download.value.path())
        page.get_by_label("Its passphrase").fill("not the right one")
        restore.click()
        expect(main).to_contain_text("The passphrase is wrong")
        page.get_by_label("Its passphrase").fill(PASSPHRASE)
        restore.click()
        expect(main).to_contain_text("The backup is restored")
        served.wait_for_start(2)
        assert served.get("/config/download")["location"] == "Yard 7"
