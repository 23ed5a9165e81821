/* SPDX-License-Identifier: MIT */
/*
 * The commands of gttcheck. Each gets its own name as argv[0] and returns one of the exit codes
 * in tools/common/error.h.
 */
#pragma once

int cmd_run(int argc, char **argv);
int cmd_igt(int argc, char **argv);
int cmd_list(int argc, char **argv);
int cmd_resume(int argc, char **argv);
int cmd_merge(int argc, char **argv);
int cmd_exec(int argc, char **argv);
int cmd_doctor(int argc, char **argv);
int cmd_report(int argc, char **argv);
int cmd_compare(int argc, char **argv);
int cmd_bench(int argc, char **argv);
int cmd_faults(int argc, char **argv);
int cmd_walk(int argc, char **argv);
int cmd_decode(int argc, char **argv);
