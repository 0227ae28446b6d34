version: "2"
run:
  timeout: 10m
linters:
  default: standard
  enable: [errorlint, misspell, nilnesserr, predeclared, unconvert, wastedassign]
  settings:
    misspell:
      # The tests of "did you mean" need misspellings.
      ignore-rules: [mis, bandwith, nmae]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
