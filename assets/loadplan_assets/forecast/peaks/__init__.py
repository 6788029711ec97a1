"""The net peak: in normal weather, in past years' weather and at design temperatures."""
