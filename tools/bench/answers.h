/* SPDX-License-Identifier: MIT */
/* Answers each performance claim, in a sentence, from the figures of a run. */
#pragma once

#include "tools/common/json.h"

/* Adds "answers" to @root, which is an otherwise complete bench.json. */
void bench_add_answers(json_object *root);
