"""MLflow. Unlike a call of unknown code, tracking leaves its arguments as they were."""

from _rules.inert import inert

log_artifact = log_artifacts = log_dict = log_figure = log_image = log_input = log_metric = log_metrics = inert
log_param = log_params = log_table = log_text = set_tag = set_tags = start_run = inert
