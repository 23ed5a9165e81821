/* SPDX-License-Identifier: MIT */
/* The style sheet of every page. */
#pragma once

/*
 * The classes good, bad, odd and idle colour a verdict. They are blue, vermilion, yellow and grey,
 * never red against green, and a sign or a word always says the same.
 */
extern const char style_sheet[];
