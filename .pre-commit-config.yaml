# `pre-commit install` turns these on. They call make, so they check just what CI checks.
default_install_hook_types: [pre-commit, pre-push]
repos:
  - repo: local
    hooks:
      - id: format
        name: make format
        entry: make format
        language: system
        pass_filenames: false
        stages: [pre-commit]
      - id: lint
        name: make lint
        entry: make lint
        language: system
        pass_filenames: false
        stages: [pre-commit]
      - id: test-quick
        name: make test-quick
        entry: make test-quick
        language: system
        pass_filenames: false
        stages: [pre-push]
