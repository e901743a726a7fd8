"""The few kinds of random choice that the generators make."""

from random import Random


class Dice(Random):
    def chance(self, probability):
        return self.random() < probability

    def pick(self, choices):
        return self.choice(list(choices))

    def some(self, choices, least, most):
        """Between `least` and `most` of the choices, or all there are, in a random order."""
        choices = list(choices)
        return self.sample(choices, min(len(choices), self.randint(least, most)))

    def shuffled(self, choices):
        choices = list(choices)
        return self.sample(choices, len(choices))

    def maybe(self, probability, **keys):
        """The keys, or none: for spreading into a query."""
        return keys if self.chance(probability) else {}
