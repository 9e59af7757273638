"""How the pedometer's network learns. tools/retrain.py runs it."""
