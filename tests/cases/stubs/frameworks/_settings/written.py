import ml_collections


def get_config():
    config = ml_collections.ConfigDict()
    config.batch = 4
    config.model = {"width": 6, "depth": 2}
    return config
