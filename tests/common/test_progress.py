import logging

from pcadapt_core.common import progress


def test_a_log_is_told_the_time_left_now_and_then(monkeypatch, caplog):
    clock = iter([0, 10, 40, 50, 400])
    monkeypatch.setattr(progress, "monotonic", lambda: next(clock))
    with caplog.at_level(logging.INFO, "pcadapt_core"), progress.long_step("Reading") as tell:
        for share in (0.05, 0.1, 0.2, 0.9):
            tell(share)
    assert caplog.messages == ["Reading: 10%, about 6 min left.", "Reading: 90%, about 44 s left."]


def test_a_terminal_gets_a_bar_unless_the_log_is_quiet(monkeypatch, caplog, capsys):
    monkeypatch.setattr(progress, "_BAR_AFTER", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    for level, shows in ((logging.INFO, True), (logging.WARNING, False)):
        with caplog.at_level(level, "pcadapt_core"), progress.long_step("Scoring") as tell:
            tell(0.5)
        assert ("Scoring:" in capsys.readouterr().err) == shows
