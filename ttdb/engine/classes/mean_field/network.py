"""The network of Potts neurons for one problem, and what can be read off it."""

from collections.abc import Iterator

import numpy as np

from ttdb.engine.classes.mean_field import dynamics
from ttdb.engine.classes.mean_field.dynamics import Neurons, Reals
from ttdb.engine.classes.problem import NOTHING
from ttdb.engine.classes.search import Search
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.arrays import Ints


class _Layer:
    """One neuron for each event, with their states end to end."""

    def __init__(self, state_offsets: Ints, placeable: Ints) -> None:
        sizes = np.diff(state_offsets)
        self._event, self._sizes = np.repeat(np.arange(len(sizes)), sizes), np.maximum(1, sizes)
        self.states = int(sizes.max(initial=0))
        # The trivial fixed point, 1/N.
        self.uniform: Reals = np.isin(self._event, placeable) / self._sizes[self._event]

    def sums(self, values: Reals) -> Reals:
        return np.bincount(self._event, values, len(self._sizes)).astype(np.float64)

    def centred(self, values: Reals) -> Reals:
        """The values less each neuron's mean, so that adding them to V keeps equation 3."""
        return values - (self.sums(values) / self._sizes)[self._event]

    def hot(self, random: np.random.Generator) -> Reals:
        noise = random.uniform(-PARAMS.noise, PARAMS.noise, len(self.uniform))
        return self.uniform * (1 + self.centred(noise))


class Network:
    """The neurons, weighted by a Search's links. It starts hot, with every state about as likely."""

    def __init__(
        self,
        search: Search,
        room_penalty: float,
        hard_penalty: float,
        coupling: float,
        random: np.random.Generator,
    ) -> None:
        self.search, self._random, problem = search, random, search.problem
        self._events, self._coupling = problem.placeable, coupling
        self._times = _Layer(problem.time_value_offsets, self._events)
        self._rooms = _Layer(problem.room_value_offsets, self._events)
        self.neurons = Neurons(
            times=self._times.hot(random),
            rooms=self._rooms.hot(random),
            top_time=np.full(problem.event_count, NOTHING, np.int32),
            top_room=np.full(problem.event_count, NOTHING, np.int32),
            busy=np.zeros((problem.event_count, problem.time_count), np.float32),
            day_cost=np.zeros((problem.event_count, problem.day_set_count), np.float32),
            room_load=np.zeros((problem.time_count, len(problem.room_building)), np.float32),
            booked_times=np.zeros(len(problem.value_time)),
            booked_rooms=np.zeros(len(problem.value_room)),
            booked_busy=np.zeros(len(problem.value_time)),
            tilt=random.uniform(0, PARAMS.tilt * coupling, max(self._times.states, self._rooms.states)),
            room_penalty=float(room_penalty),
            hard_penalty=float(hard_penalty),
        )
        dynamics.show_times(search.address, self.neurons, self._events)

    def sweep(self, events: Ints, temperature: float) -> Reals:
        """One serial update of these events. Gives their expected energy, and its variance."""
        return dynamics.sweep(self.search.address, self.neurons, events, temperature, self._coupling)

    def saturation(self) -> float:
        """The saturation, equation 4. The chance of a place is that of its time by that of its room."""
        squares = self._times.sums(self.neurons.times**2) * self._rooms.sums(self.neurons.rooms**2)
        return float(squares[self._events].mean())

    def critical_temperatures(self) -> Iterator[float]:
        """Ever better estimates, from below, of where the uniform time neurons stop being stable.

        Linearised there, equation 2 says dV = -J dV / NT, where J is the slope of the fields. Under serial
        updates a disturbance grows once T is below the greatest eigenvalue of -J / N, which Lanczos's
        iteration finds.
        """
        layer, own = self._times, self.neurons
        probe = own._replace(top_time=own.top_time.copy(), busy=own.busy.copy(), day_cost=own.day_cost.copy())
        scale, still = np.sqrt(layer.uniform), self._time_fields(probe, layer.uniform)
        vector = layer.centred(self._random.standard_normal(len(scale)) * scale)
        former = np.zeros(len(scale))
        diagonal: list[float] = []
        lengths: list[float] = []
        while (length := float(np.sqrt((vector**2).sum()))) > 1e-3:
            vector = vector / length
            step = PARAMS.probe / np.abs(vector / np.where(scale, scale, 1)).max()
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
        dynamics.show_times(self.search.address, probe, self._events)
        dynamics.read_time_fields(self.search.address, probe, self._events, fields)
        return fields
