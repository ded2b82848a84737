WIDTH = 2


def configure(width):
    global WIDTH
    WIDTH = width


def current():
    return WIDTH


configure(8)
