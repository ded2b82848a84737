"""What gives a model `generate`."""

from _pretrained.models import generate


class GenerationMixin:
    generate = generate
