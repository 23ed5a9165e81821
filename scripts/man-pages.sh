#!/bin/sh
# SPDX-License-Identifier: MIT
# Writes each command's man page from its --help, so that the two cannot disagree.
#
# Usage: man-pages.sh GTTCHECK FOLDER COMMAND...
set -eu
gttcheck=$1 folder=$2
shift 2

for command; do
	purpose=$("$gttcheck" --help | sed -n "s/^  $command  *//p")
	LC_ALL=C "$gttcheck" "$command" --help | sed 's/\\/\\e/g; s/-/\\-/g; s/OPTION?/OPTION.../' |
		awk -v command="$command" -v purpose="$purpose" '
		BEGIN {
			print ".TH GTTCHECK-" toupper(command) " 1 \"\" gttcheck \"gttcheck manual\""
			print ".SH NAME\ngttcheck-" command " \\- " purpose
		}
		/^Usage:/ { getline; sub(/^ */, ""); print ".SH SYNOPSIS\n" $0 "\n.SH DESCRIPTION"; next }
		/^(Help|Application) Options:/ { if (!options++) print ".SH OPTIONS"; next }
		/^Examples:/ { options = 0; examples = 1; print ".SH EXAMPLES\n.EX"; next }
		/^$/ { gap = 1; next }
		options { sub(/^ */, ""); sub(/  +/, "\\fR\n"); print ".TP\n\\fB" $0; next }
		examples { sub(/^  /, ""); print "\\&" $0; next }
		{ print (gap && paragraphs++ ? ".PP\n" : "") "\\&" $0; gap = 0 }
		END { print ".EE\n.SH \"SEE ALSO\"\n.BR gttcheck (1)" }' >"$folder/gttcheck-$command.1"
done
