#!/usr/bin/env bash
bash "$PCADAPT_CHECKOUT/envs/install.sh"
