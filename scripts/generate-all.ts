// Rewrites every generated file. With --check it only compares.
import './generate-functions.js'
import './generate-wasm.js'
