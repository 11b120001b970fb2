#!/bin/sh
echo "v 1"
