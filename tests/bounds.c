// SPDX-License-Identifier: MIT
/* What the CPU's page tables show of an object, when its mapping is not the whole and plain one. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "lib/gtt.h"

#define SMALL_PAGES 12
#define LARGE_PAGES (2 * GTT_VIEW_PAGES + 100)
#define STRIDE	    1536

/* A page fault maps one run of pages, so a wrong one shows at an edge of what it may map. */
#define EDGE_PAGES INT64_C(3)

/* Pages @first to @end - 1 of an object. Its page 0 would be at @origin. */
struct piece {
	struct gtt_bo *bo;
	char *origin;
	int64_t first, end;
};

/* Address space in which a stray entry of the CPU's does no harm. */
static char *reserve(const struct gtt_bo *bo)
{
	uint64_t margin = 2 * GTT_VIEW_PAGES * GTT_PAGE;
	char *room = mmap(NULL, bo->size + 2 * margin, PROT_NONE,
			  MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	gtt_set_up(room != MAP_FAILED, "cannot reserve addresses: %s", strerror(errno));
	return room + margin;
}

static char *page_of(struct piece piece, int64_t page)
{
	return piece.origin + page * (int64_t)GTT_PAGE;
}

static size_t bytes_of(struct piece piece)
{
	return (piece.end - piece.first) * GTT_PAGE;
}

static struct piece map_start(struct gtt_bo *bo, int64_t pages)
{
	struct piece piece = { bo, reserve(bo), 0, pages };
	void *map =
		mmap(piece.origin, bytes_of(piece), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED,
		     bo->dev->fd, gtt_bo_mmap_offset(bo, I915_MMAP_OFFSET_GTT));

	gtt_assert_errno(map == MAP_FAILED ? -errno : 0, 0, "mapping %" PRId64 " pages", pages);
	return piece;
}

static void cover(struct piece piece, int64_t first, int64_t end)
{
	gtt_set_up(first == end ||
			   mmap(page_of(piece, first), (end - first) * GTT_PAGE, PROT_NONE,
				MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED,
		   "cannot cover a mapping: %s", strerror(errno));
}

static struct piece trim(struct gtt_bo *bo, int64_t first, int64_t end)
{
	struct piece whole = map_start(bo, bo->size / GTT_PAGE);

	cover(whole, 0, first);
	cover(whole, end, whole.end);
	return (struct piece){ bo, whole.origin, first, end };
}

/* If the CPU's entry for a page is set, the page is in the piece and leads to the right one. */
static bool check_page(struct piece piece, int64_t page)
{
	struct gtt_binding binding = gtt_binding_of(piece.bo, 0);
	uint64_t address = gtt_aperture_address(page_of(piece, page));

	if (address == GTT_NO_ADDRESS)
		return false;
	if (page < piece.first || page >= piece.end)
		gtt_fail_entry(piece.bo->dev, GTT_GLOBAL, address, "no mapping for the CPU",
			       "page %" PRId64 ", outside the mapping of pages %" PRId64
			       " to %" PRId64 ", leads into the aperture",
			       page, piece.first, piece.end - 1);
	binding.address[GTT_GLOBAL] = address;
	binding.first_page = page;
	binding.pages = 1;
	gtt_assert_bound(piece.bo->dev, GTT_GLOBAL, binding);
	return true;
}

/* Returns whether any page near an end of the piece is mapped. */
static bool check_edges(struct piece piece)
{
	bool mapped = false;

	for (int64_t step = -EDGE_PAGES; step < EDGE_PAGES; step++) {
		mapped |= check_page(piece, piece.first + step);
		mapped |= check_page(piece, piece.end + step);
	}
	return mapped;
}

static void check_piece(struct piece piece)
{
	const int64_t pages[] = { piece.end - 1, piece.first, (piece.first + piece.end) / 2 };

	for (size_t i = 0; i < ARRAY_SIZE(pages); i++) {
		(void)*(volatile uint32_t *)page_of(piece, pages[i]);
		gtt_assert(check_page(piece, pages[i]) || !gtt_is_alone(piece.bo->dev),
			   "page %" PRId64 " has been touched, and is not mapped", pages[i]);
		check_edges(piece);
	}
}

/* A new stride takes every GTT mapping away, and unlike unbinding leaves the object where it is. */
static void assert_revoked(struct piece piece, uint32_t tiling)
{
	gtt_bo_set_tiling(piece.bo, I915_TILING_X, STRIDE / 3);
	gtt_assert(!check_edges(piece), "a change of tiling has left part of a GTT mapping");
	gtt_bo_set_tiling(piece.bo, tiling, STRIDE);
}

/* Call @cut for ranges that end inside views, and at their ends, of each kind of object. */
static void check_ranges(struct gtt_device *dev,
			 struct piece (*cut)(struct gtt_bo *bo, int64_t first, int64_t end))
{
	struct gtt_bo *small = gtt_bo_create_marked(dev, SMALL_PAGES * GTT_PAGE);
	struct gtt_bo *large = gtt_bo_create_unmappable(dev, LARGE_PAGES);
	const int64_t view = GTT_VIEW_PAGES, last = large->size / GTT_PAGE;
	const struct {
		struct gtt_bo *bo;
		int64_t first, end;
	} ranges[] = {
		{ small, 0, 5 },
		{ small, 4, SMALL_PAGES },
		{ small, 3, 8 },
		{ large, 0, view + 40 },
		{ large, 30, 2 * view + 9 },
		{ large, view + 5, view + 6 },
		{ large, view, 2 * view },
		{ large, last - 70, last },
	};

	for (uint32_t tiling = I915_TILING_NONE; tiling <= I915_TILING_Y; tiling += I915_TILING_Y) {
		for (size_t i = 0; i < ARRAY_SIZE(ranges); i++) {
			struct piece piece;

			gtt_case("pages %" PRId64 " to %" PRId64 " of %" PRIu64 ", tiling %" PRIu32,
				 ranges[i].first, ranges[i].end - 1, ranges[i].bo->size / GTT_PAGE,
				 tiling);
			gtt_bo_set_tiling(ranges[i].bo, tiling, STRIDE);
			piece = cut(ranges[i].bo, ranges[i].first, ranges[i].end);
			check_piece(piece);
			assert_revoked(piece, tiling);
			cover(piece, piece.first, piece.end);
		}
	}
}

GTT_TEST(trimmed, .claim = "mmap-bounds", .needs = GTT_NEEDS_PROBE,
	 .doc = "A page fault maps the right pages, and only in what is left of a trimmed mapping.")
{
	check_ranges(dev, trim);
}

static struct piece map_short(struct gtt_bo *bo, int64_t first, int64_t end)
{
	return map_start(bo, end);
}

GTT_TEST(short, .claim = "mmap-bounds", .needs = GTT_NEEDS_PROBE,
	 .doc = "A page fault in a mapping that is shorter than its object maps nothing beyond it.")
{
	check_ranges(dev, map_short);
}

static struct piece move(struct gtt_bo *bo, int64_t first, int64_t end)
{
	struct piece old = trim(bo, first, end), new = { bo, reserve(bo), first, end };

	(void)*(volatile uint32_t *)page_of(old, first);
	gtt_set_up(mremap(page_of(old, first), bytes_of(old), bytes_of(old),
			  MREMAP_MAYMOVE | MREMAP_FIXED, page_of(new, first)) != MAP_FAILED,
		   "cannot move a mapping: %s", strerror(errno));
	return new;
}

GTT_TEST(
	moved, .claim = "mmap-bounds", .needs = GTT_NEEDS_PROBE,
	.doc = "A piece of a GTT mapping that mremap has moved shows the same pages, until revoked.")
{
	check_ranges(dev, move);
}

GTT_TEST(
	forked, .claim = "mmap-bounds", .needs = GTT_NEEDS_PROBE,
	.doc = "A child's copy of a GTT mapping is revoked with the parent's, and faults in again.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, SMALL_PAGES * GTT_PAGE);
	struct piece piece = trim(bo, 2, SMALL_PAGES - 2);
	int child;

	check_piece(piece);
	child = gtt_fork();
	if (!child) {
		check_piece(piece);
		assert_revoked(piece, I915_TILING_Y);
		exit(GTT_EXIT_SUCCESS);
	}
	gtt_join(child);
	gtt_assert(!check_edges(piece), "a child's change of tiling has left the parent's mapping");
	check_piece(piece);
}

GTT_TEST(outlives_client, .claim = "mmap-bounds", .needs = GTT_NEEDS_PROBE,
	 .doc = "Each piece of a split GTT mapping holds its object, after the client has gone.")
{
	struct gtt_device *client = gtt_open();
	struct gtt_bo *bo = gtt_bo_create_marked(client, SMALL_PAGES * GTT_PAGE), remembered = *bo;
	struct piece whole = map_start(bo, SMALL_PAGES);
	struct piece upper = { &remembered, whole.origin, SMALL_PAGES / 2, SMALL_PAGES };
	struct gtt_binding binding = gtt_binding_of(bo, 0);

	cover(whole, 2, upper.first);
	gtt_bo_close(bo);
	gtt_close(client);
	cover(whole, 0, 2);
	gtt_settle(dev);

	remembered.dev = dev;
	check_piece(upper);
	binding.address[GTT_GLOBAL] =
		gtt_aperture_address(page_of(upper, upper.first)) - upper.first * GTT_PAGE;
	cover(upper, upper.first, upper.end);
	if (gtt_sees_unbinding(dev) && gtt_is_alone(dev))
		gtt_assert_released(dev, GTT_GLOBAL, binding);
}

static int try_mmap(int fd, uint64_t offset, uint64_t bytes)
{
	void *map = mmap(NULL, bytes, PROT_READ, MAP_SHARED, fd, offset);

	return map == MAP_FAILED ? -errno : munmap(map, bytes);
}

GTT_TEST(too_much, .claim = "mmap-bounds",
	 .doc = "No kind of mapping reaches beyond its object, or into another client's.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, SMALL_PAGES * GTT_PAGE);
	struct drm_i915_gem_mmap legacy = { .handle = bo->handle,
					    .offset = GTT_PAGE,
					    .size = bo->size };
	struct gtt_device *stranger = gtt_open();

	for (uint64_t kind = I915_MMAP_OFFSET_GTT; kind <= I915_MMAP_OFFSET_WB; kind++) {
		uint64_t offset = gtt_bo_mmap_offset(bo, kind);
		void *map = gtt_bo_mmap(bo, kind);

		gtt_case("mapping of kind %" PRIu64, kind);
		gtt_assert_errno(try_mmap(dev->fd, offset, bo->size + GTT_PAGE), EINVAL,
				 "mapping a page too many");
		gtt_assert_errno(try_mmap(stranger->fd, offset, bo->size), EACCES,
				 "mapping another client's object");
		gtt_assert(mremap(map, bo->size, 2 * bo->size, MREMAP_MAYMOVE) == MAP_FAILED,
			   "mremap has grown a mapping beyond its object");
	}
	gtt_case("the older ways");
	gtt_assert_errno(__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_MMAP, &legacy), EINVAL,
			 "GEM_MMAP of a range that ends beyond the object");
	gtt_assert_errno(try_mmap(gtt_bo_export(bo), GTT_PAGE, bo->size), EINVAL,
			 "mapping a dma-buf beyond its end");
}

GTT_TEST(debugger, .claim = "mmap-bounds",
	 .doc = "A debugger can read a GTT mapping up to its end, and nothing of what lies beyond.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, SMALL_PAGES * GTT_PAGE);
	struct piece whole = map_start(bo, SMALL_PAGES);
	off_t last_mark = (uintptr_t)page_of(whole, SMALL_PAGES - 1) + GTT_MARK_OFFSET;
	int memory = gtt_require_open("/proc/self/mem", O_RDONLY);
	struct gtt_mark marks[2] = { 0 };

	munmap(page_of(whole, SMALL_PAGES), GTT_PAGE);
	gtt_assert(pread(memory, marks, sizeof(*marks), last_mark) > 0 && marks->object == bo->id &&
			   marks->page == SMALL_PAGES - 1,
		   "/proc/self/mem does not give the last bytes of a GTT mapping");
	gtt_assert(pread(memory, marks, sizeof(marks), last_mark) <= (ssize_t)sizeof(*marks),
		   "/proc/self/mem gives bytes from beyond the end of an object");
}

GTT_TEST(
	debugger_writes, .claim = "mmap-bounds",
	.doc = "A debugger's write to each kind of mapping changes just those bytes of the object.")
{
	int memory = gtt_require_open("/proc/self/mem", O_RDWR);

	for (uint64_t kind = I915_MMAP_OFFSET_GTT; kind <= I915_MMAP_OFFSET_UC; kind++) {
		struct gtt_bo *bo = gtt_bo_create(dev, SMALL_PAGES * GTT_PAGE);
		const uint32_t values[] = { 0xdeb00000 + kind, 0xdeb10000 + kind };
		const uint64_t across = 2 * GTT_PAGE - sizeof(*values);
		off_t map = (uintptr_t)gtt_bo_mmap(bo, kind);

		gtt_case("mapping of kind %" PRIu64, kind);
		gtt_assert(pwrite(memory, values, sizeof(values), map + across) == sizeof(values),
			   "/proc/self/mem refuses a write across two pages: %s", strerror(errno));
		for (int i = -1; i <= 2; i++)
			gtt_assert_eq(gtt_bo_read(bo, across + i * (int64_t)sizeof(*values)),
				      i == 0 || i == 1 ? values[i] : 0, "dword %d of the write", i);
	}
}

GTT_TEST(
	debugger_trimmed, .claim = "mmap-bounds",
	.doc = "In a mapping that has lost its first pages, a debugger sees what the program does.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, SMALL_PAGES * GTT_PAGE);
	struct piece piece = trim(bo, 3, SMALL_PAGES);
	int memory = gtt_require_open("/proc/self/mem", O_RDONLY);
	struct gtt_mark mark = { 0 };

	gtt_assert(pread(memory, &mark, sizeof(mark),
			 (uintptr_t)page_of(piece, piece.first) + GTT_MARK_OFFSET) > 0,
		   "/proc/self/mem refuses a trimmed mapping: %s", strerror(errno));
	gtt_assert_eq(mark.page, piece.first, "the page that /proc/self/mem shows first");
}

static void assert_shows(const struct gtt_bo *bo, char *map, uint64_t first_page, uint64_t bytes)
{
	uint64_t last = (bytes - 1) / GTT_PAGE;
	struct gtt_mark mark;

	memcpy(&mark, map + last * GTT_PAGE + GTT_MARK_OFFSET, sizeof(mark));
	gtt_assert(mark.object == bo->id && mark.page == first_page + last,
		   "the mapping does not end in page %" PRIu64 " of its object", first_page + last);
	munmap(map, bytes);
}

static void check_mmap(const struct gtt_bo *bo, int fd, uint64_t origin, uint64_t first_page,
		       uint64_t bytes)
{
	void *map = mmap(NULL, bytes, PROT_READ, MAP_SHARED, fd, origin + first_page * GTT_PAGE);

	gtt_assert_errno(map == MAP_FAILED ? -errno : 0, 0, "mmap");
	assert_shows(bo, map, first_page, bytes);
}

GTT_TEST(ragged, .claim = "mmap-bounds",
	 .doc = "Each kind of mapping can have a length that is no whole number of pages.")
{
	struct gtt_bo *bo = gtt_bo_create_marked(dev, SMALL_PAGES * GTT_PAGE);
	const uint64_t lengths[] = { 1, GTT_PAGE - 1, GTT_PAGE + 1, bo->size - 1 };
	int dma_buf = gtt_bo_export(bo);

	for (const uint64_t *bytes = lengths; bytes < lengths + ARRAY_SIZE(lengths); bytes++) {
		uint64_t last_start = (bo->size - *bytes) / GTT_PAGE;

		for (uint64_t kind = I915_MMAP_OFFSET_GTT; kind <= I915_MMAP_OFFSET_UC; kind++) {
			gtt_case("%" PRIu64 " bytes of a mapping of kind %" PRIu64, *bytes, kind);
			check_mmap(bo, dev->fd, gtt_bo_mmap_offset(bo, kind), 0, *bytes);
		}
		gtt_case("%" PRIu64 " bytes of a dma-buf", *bytes);
		check_mmap(bo, dma_buf, 0, last_start, *bytes);

		for (uint64_t flags = 0; flags <= I915_MMAP_WC; flags += I915_MMAP_WC) {
			struct drm_i915_gem_mmap map = { .handle = bo->handle,
							 .offset = last_start * GTT_PAGE,
							 .size = *bytes,
							 .flags = flags };

			gtt_case("%" PRIu64 " bytes, with flags %" PRIu64, *bytes, flags);
			gtt_assert_eq(-__gtt_ioctl(dev, DRM_IOCTL_I915_GEM_MMAP, &map), 0,
				      "the error of GEM_MMAP");
			assert_shows(bo, (char *)(uintptr_t)map.addr_ptr, last_start, *bytes);
		}
	}
}

GTT_TEST(offsets, .claim = "mmap-bounds",
	 .doc = "An object has one offset for each kind of mapping, however often it is asked for.")
{
	struct gtt_bo *bo = gtt_bo_create(dev, SMALL_PAGES * GTT_PAGE);
	struct gtt_bo *shared = gtt_bo_share(bo, gtt_open());
	uint64_t offsets[I915_MMAP_OFFSET_UC + 1];

	for (size_t kind = 0; kind < ARRAY_SIZE(offsets); kind++) {
		offsets[kind] = gtt_bo_mmap_offset(bo, kind);
		for (size_t other = 0; other < kind; other++)
			gtt_assert(offsets[kind] >= offsets[other] + bo->size ||
					   offsets[other] >= offsets[kind] + bo->size,
				   "the offsets of kinds %zu and %zu overlap", other, kind);
	}
	for (size_t kind = 0; kind < ARRAY_SIZE(offsets); kind++) {
		gtt_case("kind %zu", kind);
		gtt_assert_eq(gtt_bo_mmap_offset(bo, kind), offsets[kind], "the second offset");
		gtt_assert_eq(gtt_bo_mmap_offset(shared, kind), offsets[kind],
			      "the offset for another client");
	}

	gtt_case("the other client has closed its handle");
	gtt_ioctl(shared->dev, DRM_IOCTL_GEM_CLOSE, &(struct drm_gem_close){ shared->handle });
	for (size_t kind = 0; kind < ARRAY_SIZE(offsets); kind++) {
		gtt_assert_errno(try_mmap(shared->dev->fd, offsets[kind], bo->size), EACCES,
				 "its mapping of kind %zu", kind);
		gtt_assert_errno(try_mmap(dev->fd, offsets[kind], bo->size), 0,
				 "the owner's mapping of kind %zu", kind);
	}
}
