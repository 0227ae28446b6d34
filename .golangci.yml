version: "2"
run:
  timeout: 10m
linters:
  default: standard
  enable: [errorlint, misspell, nilnesserr, predeclared, unconvert, wastedassign]
  settings:
    misspell:
      ignore-rules: [mis]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
