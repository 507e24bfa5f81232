from .tasks import Workers as Workers
