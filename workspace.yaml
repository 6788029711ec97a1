# Opens the study that LOADPLAN_STUDY names, or else the demo: dagster dev -w workspace.yaml
load_from:
  - python_module:
      module_name: loadplan.definitions
      location_name: loadplan
