width = 4


def configure():
    global width
    width = 8
    return True


IS_READY = configure()
