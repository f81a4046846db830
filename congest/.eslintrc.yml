root: true
extends: eslint:recommended
env: {browser: true, es6: true}
parserOptions: {ecmaVersion: 2020, sourceType: script}
rules:
  # The scripts share one scope. tsc sees them all at once, so it is tsc that checks names across files.
  no-undef: "off"
  no-unused-vars: [error, {vars: local}]
  eqeqeq: error
  no-shadow: error
  no-var: error
  prefer-const: error
  no-eval: error
  no-implied-eval: error
  indent: [error, 2]
  max-len: [error, 120]
  quotes: [error, double]
  semi: error
  no-restricted-syntax:
    - error
    - selector: "MemberExpression[property.name=/^(innerHTML|outerHTML|insertAdjacentHTML|write)$/]"
      message: Labels must stay text, so build elements with html() and svg().
