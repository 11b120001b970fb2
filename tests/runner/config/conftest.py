from tests.runner.config.workspace import working_folder

__all__ = ["working_folder"]
