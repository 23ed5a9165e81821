/* SPDX-License-Identifier: MIT */
/* Addresses, entries and sizes, as users type and read them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Parses all of @text as up to 64 bits in hexadecimal, in either case, with or without "0x". */
bool hex_parse(const char *text, uint64_t *value);

/* Prints "FIRST-LAST  SIZE  " for a range, with addresses of @digits digits. */
void hex_print_range(FILE *out, int digits, uint64_t address, uint64_t size);
