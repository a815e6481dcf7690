"""The network of Potts neurons for one problem, and what can be read off it."""

from collections.abc import Iterator

import numpy as np

from ttdb.engine.mean_field import dynamics
from ttdb.engine.mean_field.dynamics import Neurons, Reals
from ttdb.engine.problem import NOTHING, Ints
from ttdb.engine.search import Search

_NOISE = 0.001
# The most that a state's field is tilted, as a share of the self-coupling.
_TILT = 0.05
# How far from the fixed point the slope of the fields is measured, as a share of each value.
_PROBE = 0.5


class Wiring(Search):
    """A schedule that lends the network its weights: the links that its students make between events."""

    @property
    def address(self) -> int:
        return self._address

    def count_moves(self, total: int) -> None:
        self._scalars.moves = total


class _Layer:
    """One neuron for each event, with their states end to end."""

    def __init__(self, state_from: Ints, placeable: Ints) -> None:
        sizes = np.diff(state_from)
        self._event, self._sizes = np.repeat(np.arange(len(sizes)), sizes), np.maximum(1, sizes)
        self.most_states = int(sizes.max(initial=0))
        # The trivial fixed point, 1/N.
        self.uniform: Reals = np.isin(self._event, placeable) / self._sizes[self._event]

    def sums(self, values: Reals) -> Reals:
        return np.bincount(self._event, values, len(self._sizes)).astype(np.float64)

    def centred(self, values: Reals) -> Reals:
        """Less each neuron's mean, so that adding it to V keeps equation 3."""
        return values - (self.sums(values) / self._sizes)[self._event]

    def hot(self, random: np.random.Generator) -> Reals:
        return self.uniform * (1 + self.centred(random.uniform(-_NOISE, _NOISE, len(self.uniform))))


class Network:
    """It starts hot: every state of a neuron is about as likely as the next."""

    def __init__(
        self,
        wiring: Wiring,
        room_penalty: float,
        rule_penalty: float,
        coupling: float,
        random: np.random.Generator,
    ) -> None:
        self.wiring, self._random, problem = wiring, random, wiring.problem
        self._events, self._coupling = problem.placeable, coupling
        self._times = _Layer(problem.option_from, self._events)
        self._rooms = _Layer(problem.choice_from, self._events)
        self.neurons = Neurons(
            times=self._times.hot(random),
            rooms=self._rooms.hot(random),
            top_option=np.full(problem.event_count, NOTHING, np.int32),
            top_choice=np.full(problem.event_count, NOTHING, np.int32),
            busy=np.zeros((problem.event_count, problem.time_count), np.float32),
            day_cost=np.zeros((problem.event_count, problem.day_set_count), np.float32),
            room_load=np.zeros((problem.time_count, len(problem.room_building)), np.float32),
            booked_times=np.zeros(len(problem.option_time)),
            booked_rooms=np.zeros(len(problem.choice_room)),
            booked_busy=np.zeros(len(problem.option_time)),
            tilt=random.uniform(0, _TILT * coupling, max(self._times.most_states, self._rooms.most_states)),
            room_penalty=float(room_penalty),
            rule_penalty=float(rule_penalty),
        )
        dynamics.show_times(wiring.address, self.neurons, self._events)

    def sweep(self, events: Ints, temperature: float) -> Reals:
        """One serial update of these events. Gives their expected energy, and its variance."""
        return dynamics.sweep(self.wiring.address, self.neurons, events, temperature, self._coupling)

    def saturation(self) -> float:
        """Equation 4. The chance of a place is that of its time by that of its room."""
        squares = self._times.sums(self.neurons.times**2) * self._rooms.sums(self.neurons.rooms**2)
        return float(squares[self._events].mean())

    def critical_temperatures(self) -> Iterator[float]:
        """Ever better estimates, from below, of where the uniform time neurons stop being stable.

        Linearised there, equation 2 says dV = -J dV / NT, where J is the slope of the fields. Under serial
        updates a disturbance grows once T is below the greatest eigenvalue of -J / N, which Lanczos's
        iteration finds.
        """
        layer, own = self._times, self.neurons
        probe = own._replace(
            top_option=own.top_option.copy(), busy=own.busy.copy(), day_cost=own.day_cost.copy()
        )
        scale, still = np.sqrt(layer.uniform), self._time_fields(probe, layer.uniform)
        vector = layer.centred(self._random.standard_normal(len(scale)) * scale)
        former = np.zeros(len(scale))
        diagonal: list[float] = []
        lengths: list[float] = []
        while (length := float(np.sqrt((vector**2).sum()))) > 1e-3:
            vector = vector / length
            step = _PROBE / np.abs(vector / np.where(scale, scale, 1)).max()
            slope = (self._time_fields(probe, layer.uniform + step * scale * vector) - still) / step
            image = -scale * layer.centred(slope)
            diagonal.append(float((image * vector).sum()))
            lengths.append(length)
            yield float(np.linalg.eigvalsh(np.diag(diagonal) + np.diag(lengths[1:], -1))[-1])
            former, vector = vector, image - diagonal[-1] * vector - length * former

    def _time_fields(self, probe: Neurons, times: Reals) -> Reals:
        """What the fields would be with these time neurons."""
        fields = np.zeros(len(times))
        probe = probe._replace(times=times)
        dynamics.show_times(self.wiring.address, probe, self._events)
        dynamics.read_time_fields(self.wiring.address, probe, self._events, fields)
        return fields
