"""The live view's controls, and the two threads behind them. The kernel itself stays free for other cells."""

import os
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import ipywidgets
from IPython.display import display

from walkedu.errors import InputError, WalkeduError
from walkedu.notebook._live.phyphox import Phone
from walkedu.notebook._live.replay import Replay
from walkedu.notebook._live.scope import Scope
from walkedu.notebook._markup import banner
from walkedu.notebook._panels import Panel, Status, button, in_place_of_next_output, row, text_box
from walkedu.notebook._recordings import spool, store
from walkedu.notebook._recordings.mine import stand_in_walk
from walkedu.notebook._recordings.panel import steps_in
from walkedu.notebook.widgets import SWEEP_VARIABLE
from walkedu.recording import Recording
from walkedu.validation import within

_POLL_S = 0.08
_RETRY_S = 1.0
_FRAME_S = 0.1


def live_view(
    function: Callable[[Recording], Any] | None = None,
    *,
    replay: Recording | None = None,
    name: str = "walk",
    window_s: float = 8.0,
    ylabel: str = "",
) -> None:
    """Watch your phone's signal scroll by as you move, with a function of your own applied to it.

    In the phyphox app, open an experiment and choose *Allow remote access*. Type the address that it shows into
    the panel. *Stop* turns all that has arrived into one of your recordings. With no phone, press *Replay*.
    The cell ends at once, so you can run others meanwhile.

    Parameters
    ----------
    function : gets a ``Recording`` of the last seconds, about ten times a second. It may return a value for
        each sample, (time,) or (time, channel), which is plotted; sample indices, which are marked on the
        magnitude; or one number or word, which is written above it.
    replay : the recording that *Replay* plays, and whose start is shown at first; by default, a real person of HAPT
    name : the name that the panel suggests for your recording
    window_s : how many seconds are shown, from 2 to 60
    ylabel : the quantity that ``function`` returns, and its unit

    Notes
    -----
    It asks the typed address for samples, and does nothing else on the network. It was tested against stand-ins
    for phyphox on Android and iOS, and not with a real phone. Used in lesson 00, and in many that follow.
    """
    if function is not None and not callable(function):
        raise InputError(
            f"function must be a function, but is a {type(function).__name__}. "
            "Pass its name without brackets, and a recording as replay=."
        )
    if replay is not None and not isinstance(replay, Recording):
        raise InputError(
            f"replay must be a Recording, but is a {type(replay).__name__}. Try replay=my_walk()."
        )
    within(window_s, "window_s", 2, 60)
    scope = Scope(function, window_s, ylabel)
    LiveView(scope, stand_in_walk() if replay is None else replay, store.tidy_name(name), window_s).show()


class LiveView:
    # Running the cell again takes a view's Stop button away, so each new view stops the one that is running.
    running: ClassVar["LiveView | None"] = None
    last_address: ClassVar[str] = ""

    def __init__(self, scope: Scope, replay: Recording, name: str, window_s: float) -> None:
        self._scope = scope
        self._replay = replay
        self._window_s = window_s
        self._stopping = threading.Event()
        self._drawing = threading.Lock()
        self._worker: threading.Thread | None = None
        self._outcome = ""  # the last thing that was kept, in a sentence
        self._rename: Callable[[], None] | None = None

        self.address = text_box("Address", "as phyphox shows it", LiveView.last_address)
        self.address.observe(lambda _: self.connect(), "value")
        self.name = text_box("Keep it as", value=name)
        self.counted = text_box("Steps counted", "if you counted them")
        self.connect_button = button("Connect", self.connect, "primary")
        self.replay_button = button("Replay", self.replay)
        self.stop_button = button("Stop", self._stopping.set)
        self.replace_button = button("Replace the old one", self._replace_old, "warning")
        self.status = Status()
        self.complaint = ipywidgets.HTML()  # about the student's function
        self.image = ipywidgets.Image()
        self._set_buttons(is_running=False)

    def show(self) -> None:
        earlier = _stop_the_running_view()
        source = Replay(self._replay, self._window_s)
        # The tests try the middle and the end too, as they try every slider.
        others_s = (
            [self._replay.duration_s * share for share in (0.5, 1)] if os.environ.get(SWEEP_VARIABLE) else []
        )
        for position_s in [*others_s, self._window_s]:
            source.seek(position_s)
            if error := self._paint(source):
                raise error  # here a student gets the usual traceback
        self.status.tell(*earlier, *spool.rescue(), "Type your phone's address, or press Replay.")
        controls = [
            row(self.address, self.connect_button, self.replay_button),
            row(self.name, self.counted, self.stop_button),
            self.status,
            self.replace_button,
            self.complaint,
            in_place_of_next_output(self.image),
        ]
        Panel(controls, names="Address, Connect, Replay, Stop").show()
        display({"image/png": bytes(self.image.value), "text/plain": "<Figure of the live view>"}, raw=True)

    def connect(self) -> None:
        if self._is_running():
            return
        try:
            phone = Phone(self.address.value, store.tidy_name(self.name.value), self._window_s)
        except InputError as error:
            self.status.fail(str(error))
            return
        LiveView.last_address = self.address.value
        self._start(phone)

    def replay(self) -> None:
        if not self._is_running():
            self._start(Replay(self._replay, self._window_s))

    def stop(self) -> None:
        """Unlike the button, this waits until the recording is kept."""
        self._stopping.set()
        if self._worker is not None:
            self._worker.join()

    def _is_running(self) -> bool:
        return LiveView.running is self

    def _start(self, source: Phone | Replay) -> None:
        source.news += _stop_the_running_view()
        LiveView.running = self
        self._outcome = ""
        self._stopping.clear()
        self._set_buttons(is_running=True)
        self._show_state(source)
        self._worker = threading.Thread(target=self._follow, args=(source,), daemon=True)
        self._worker.start()

    def _set_buttons(self, is_running: bool) -> None:
        for control in (self.address, self.connect_button, self.replay_button):
            control.disabled = is_running
        self.stop_button.disabled = not is_running
        if is_running or self._rename is None:
            self.replace_button.layout.display = "none"

    def _follow(self, source: Phone | Replay) -> None:
        """Drawing has a thread of its own, so that a slow function never keeps samples from the disk."""
        has_ended = threading.Event()
        threading.Thread(target=self._keep_painting, args=(source, has_ended), daemon=True).start()
        try:
            self._keep_polling(source)
        except Exception as error:  # such as a full disk. In a thread, nobody would see it
            source.news.append(f"It had to stop. {error}")
        has_ended.set()
        try:
            self._conclude(source)
        except Exception as error:
            self._outcome = f"Nothing was kept. {error}"
            self.status.fail(*source.news, self._outcome)
        finally:
            LiveView.running = None
            self._set_buttons(is_running=False)

    def _keep_polling(self, source: Phone | Replay) -> None:
        while True:
            began = time.monotonic()
            source.poll()
            self._show_state(source)
            is_away = isinstance(source, Phone) and not source.is_answering
            rest_s = _RETRY_S if is_away else _POLL_S - (time.monotonic() - began)
            if self._stopping.wait(max(rest_s, 0.01)) or (isinstance(source, Replay) and source.has_ended):
                return

    def _show_state(self, source: Phone | Replay) -> None:
        tone, line = source.state
        self.status.value = banner(tone, line, *source.news)

    def _keep_painting(self, source: Phone | Replay, has_ended: threading.Event) -> None:
        shown = None
        rest_s = 0.0
        while not has_ended.wait(rest_s):
            began = time.monotonic()
            if source.moment != shown:
                shown = source.moment
                self._complain(self._paint(source))
            # Even a slow frame is followed by a rest, in which the other cells get their turn.
            rest_s = max(_FRAME_S - (time.monotonic() - began), 0.01)

    def _paint(self, source: Phone | Replay) -> Exception | None:
        if (latest := source.latest()) is None:
            return None
        with self._drawing:  # the last run's painter may still be at work
            error = self._scope.draw(*latest, source.title)
            self.image.value = self._scope.png()
        return error

    def _complain(self, error: Exception | None) -> None:
        told = f"Your function failed. {type(error).__name__}: {error}"
        self.complaint.value = "" if error is None else banner("bad", told)

    def _conclude(self, source: Phone | Replay) -> None:
        if isinstance(source, Replay):
            self.status.tell(*source.news, "The replay is over. It adds nothing to your recordings.")
            return
        self.status.tell("Keeping it…")
        counted = None
        try:  # these may have been typed during the walk. A slip in them must not cost the recording
            source.name = store.tidy_name(self.name.value)
            counted = steps_in(self.counted.value)
        except InputError as error:
            source.news.append(str(error))
        kept = source.finish(counted)
        if kept is None:
            self._outcome = " ".join(source.news)
            self.status.tell(*source.news, "Stopped. There were no samples to keep.")
            return
        self._outcome = f'Kept as “{kept}”. Any lesson gets it with my_walk("{kept}").'
        taken = []
        self._rename = None
        if kept != source.name:
            taken = [f"You already had a recording called “{source.name}”."]
            self._rename = partial(store.rename, kept, source.name)
            self.replace_button.layout.display = None
        self.counted.value = ""
        self.status.succeed(self._outcome, *taken, *source.news)

    def _replace_old(self) -> None:
        assert self._rename is not None  # the button is hidden otherwise
        self.replace_button.layout.display = "none"
        try:
            self._rename()
        except WalkeduError as error:
            self.status.fail(str(error))
        else:
            self.status.succeed("The new recording has taken the old one's name and place.")


def _stop_the_running_view() -> list[str]:
    """Says what became of its recording."""
    view = LiveView.running
    if view is None:
        return []
    view.stop()
    return [f"The live view that was running has stopped. {view._outcome}"]
