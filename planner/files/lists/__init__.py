"""The one layer that turns sheets into rows of the model, for the window and the command line alike."""
