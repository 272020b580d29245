#!/bin/sh
# Stands in for another system's C compiler and archiver under `cargo check`, which links nothing.
# It makes each output as an empty file.
previous=
for word; do
    case "$previous $word" in
    "-o "* | *.a) : >"${word#-out:}" ;;
    *" -Fo"*) : >"${word#-Fo}" ;;
    *" -out:"*) : >"${word#-out:}" ;;
    esac
    previous=$word
done
