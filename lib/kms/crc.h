/* SPDX-License-Identifier: MIT */
/* Pipe CRCs: the display's own word on what it fetched. */
#pragma once

#include "lib/kms/kms.h"

/* The values as debugfs prints them. Equal pictures on one pipe give equal text. */
struct gtt_crc {
	char text[64];
};

/* The CRC of a frame that begins after this call. */
struct gtt_crc gtt_kms_crc(struct gtt_kms *kms);

bool gtt_crc_equal(struct gtt_crc a, struct gtt_crc b);

/* The pipe shows the picture that had the CRC @wanted. @picture says which that is. */
#define gtt_assert_crc(kms, wanted, picture) gtt_assert_crc_at(GTT_HERE, kms, wanted, picture)
void gtt_assert_crc_at(struct gtt_site site, struct gtt_kms *kms, struct gtt_crc wanted,
		       const char *picture);
