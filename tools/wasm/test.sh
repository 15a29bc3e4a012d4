#!/usr/bin/env bash
# Builds the libraries as WebAssembly, and holds them in Node against the commands in BIN, or the release build.
set -euo pipefail
cd "$(dirname "$0")/../.."

target=wasm32-unknown-unknown
if [ ! -d "$(rustc --print target-libdir --target $target)" ]; then
    toolchain=$PWD/target/wasm-toolchain
    if [ -d "$toolchain" ] || ! rustup target add $target; then
        # conda-forge has no library for this target before 1.96, and that needs its own compiler.
        [ -d "$toolchain" ] ||
            micromamba create --quiet --yes --prefix "$toolchain" -c conda-forge rust=1.96.0 rust-std-$target=1.96.0
        PATH=$toolchain/bin:$PATH
    fi
fi

cargo rustc --package hack-wasm --crate-type cdylib --target $target --profile wasm-test --target-dir target/wasm --locked
node --test tools/wasm/node/libraries.test.js
