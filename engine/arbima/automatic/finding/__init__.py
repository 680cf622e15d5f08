"""Finding an automatic model. Nothing here knows the horizon."""
