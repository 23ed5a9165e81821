// SPDX-License-Identifier: MIT
/* No manual has these registers, so they do what gt/intel_rps.c and gt/intel_rc6.c expect. */
#include "sim/model/gpu.h"
#include "sim/model/irq.h"
#include "sim/model/regs.h"

#define RPSTAT1	      0xa01c
#define RP_ENABLE     BIT(7)
#define RP_CUR_UP_EI  0xa050
#define RC6_RESIDENCY 0x138108
#define RP_STATE_CAP  0x145998

#define VLV_COUNT_RANGE_HIGH BIT(15)
#define VLV_MEDIA_RC6	     0x13810c
#define VLV_RENDER_C0_COUNT  0x138118
#define VLV_MEDIA_C0_COUNT   0x13811c
#define VLV_HIGH_SHIFT	     8
#define VLV_CZ_MHZ	     320

#define UP_INTERVAL_EXPIRED BIT(2)
#define DOWN_THRESHOLD	    BIT(4)
#define UP_THRESHOLD	    BIT(5)

#define TICK_NS 1280

/* Whatever the registers say, so that no setting makes the model spin. */
#define MIN_INTERVAL_NS 100000

static bool is_busy(const struct gpu *gpu)
{
	for_each_engine(gpu, engine)
		if (engine_has_work(engine))
			return true;
	return false;
}

bool pm_in_rc6(const struct gpu *gpu)
{
	return REG(gpu, RC_CONTROL) && !(REG(gpu, FORCEWAKE) & FORCEWAKE_KERNEL) &&
	       !REG(gpu, FORCEWAKE_MT) && !REG(gpu, VLV_FORCEWAKE_RENDER) &&
	       !REG(gpu, VLV_FORCEWAKE_MEDIA) && !is_busy(gpu);
}

static u64 interval_ns(const struct gpu *gpu, u32 length_reg)
{
	return MAX((u64)REG(gpu, length_reg) * TICK_NS, MIN_INTERVAL_NS);
}

/* If that ends the interval, returns true and tells whether its load has reached the threshold. */
static bool evaluate(struct gpu *gpu, struct pm_interval *interval, u32 length_reg,
		     u32 threshold_reg, bool *reached)
{
	u32 length = REG(gpu, length_reg), threshold = REG(gpu, threshold_reg);

	if (interval->elapsed_ns < interval_ns(gpu, length_reg))
		return false;
	*reached = (double)interval->busy_ns * length >= (double)interval->elapsed_ns * threshold;
	*interval = (struct pm_interval){ 0 };
	return true;
}

static void extend(struct pm_interval *interval, u64 ns, u64 busy_ns)
{
	interval->elapsed_ns += ns;
	interval->busy_ns += busy_ns;
}

void pm_advance(struct gpu *gpu, u64 ns)
{
	struct pm *pm = &gpu->pm;
	u64 busy_ns = is_busy(gpu) ? ns : 0;
	u32 events = 0;
	bool reached;

	pm->busy_ns += busy_ns;
	if (!busy_ns && pm_in_rc6(gpu))
		pm->rc6_ns += ns;
	if (!(REG(gpu, RP_CONTROL) & RP_ENABLE))
		return;

	extend(&pm->up, ns, busy_ns);
	extend(&pm->down, ns, busy_ns);
	if (evaluate(gpu, &pm->up, RP_UP_EI, RP_UP_THRESHOLD, &reached))
		events |= UP_INTERVAL_EXPIRED | (reached ? UP_THRESHOLD : 0);
	if (evaluate(gpu, &pm->down, RP_DOWN_EI, RP_DOWN_THRESHOLD, &reached) && !reached)
		events |= DOWN_THRESHOLD;
	irq_raise_pm(gpu, events & ~REG(gpu, PMINTRMSK));
}

static u64 end_of(const struct gpu *gpu, const struct pm_interval *interval, u32 length_reg,
		  u32 events)
{
	u64 length_ns = interval_ns(gpu, length_reg);

	if (!(events & ~REG(gpu, PMINTRMSK)))
		return NEVER;
	return gpu->now_ns + length_ns - MIN(interval->elapsed_ns, length_ns - 1);
}

u64 pm_deadline(const struct gpu *gpu)
{
	if (!(REG(gpu, RP_CONTROL) & RP_ENABLE))
		return NEVER;
	return MIN(end_of(gpu, &gpu->pm.up, RP_UP_EI, UP_INTERVAL_EXPIRED | UP_THRESHOLD),
		   end_of(gpu, &gpu->pm.down, RP_DOWN_EI, DOWN_THRESHOLD));
}

static bool has_hsw_layout(const struct gpu *gpu)
{
	return gpu->platform->family == HASWELL || gpu->platform->family == BROADWELL;
}

static void write_request(struct gpu *gpu, void *unit, u32 reg, u32 value)
{
	REG(gpu, reg) = value;
	gpu->pm.frequency = has_hsw_layout(gpu) ? FIELD(value, 30, 24) : FIELD(value, 31, 25);
	gpu->pm.top_frequency = FREQUENCY_MAX;
}

static u32 read_frequency(struct gpu *gpu, void *unit, u32 reg)
{
	return gpu->pm.frequency << (has_hsw_layout(gpu) ? 7 : 8);
}

static u32 read_limits(struct gpu *gpu, void *unit, u32 reg)
{
	return FREQUENCY_MIN << 16 | FREQUENCY_EFFICIENT << 8 | FREQUENCY_MAX;
}

static u32 read_up_interval(struct gpu *gpu, void *unit, u32 reg)
{
	return gpu->pm.up.elapsed_ns / TICK_NS;
}

static u32 read_residency(struct gpu *gpu, void *unit, u32 reg)
{
	return gpu->pm.rc6_ns / TICK_NS;
}

/* An Atom counts its CZ clock in 40 bits, and shows either end. Its two wells count alike here. */
static u32 read_vlv_counter(struct gpu *gpu, void *unit, u32 reg)
{
	u64 cycles = *(u64 *)unit * VLV_CZ_MHZ / 1000;

	return REG(gpu, VLV_COUNTER_CONTROL) & VLV_COUNT_RANGE_HIGH ? cycles >> VLV_HIGH_SHIFT :
								      cycles;
}

void pm_init(struct gpu *gpu)
{
	mmio_claim(gpu, RP_CUR_UP_EI, read_up_interval, mmio_write_ignored, NULL);
	if (gpu->platform->atom) {
		mmio_claim(gpu, RC6_RESIDENCY, read_vlv_counter, NULL, &gpu->pm.rc6_ns);
		mmio_claim(gpu, VLV_MEDIA_RC6, read_vlv_counter, NULL, &gpu->pm.rc6_ns);
		mmio_claim(gpu, VLV_RENDER_C0_COUNT, read_vlv_counter, NULL, &gpu->pm.busy_ns);
		mmio_claim(gpu, VLV_MEDIA_C0_COUNT, read_vlv_counter, NULL, &gpu->pm.busy_ns);
		return;
	}
	mmio_claim(gpu, RC6_RESIDENCY, read_residency, NULL, NULL);
	mmio_claim(gpu, RPNSWREQ, NULL, write_request, NULL);
	mmio_claim(gpu, RPSTAT1, read_frequency, NULL, NULL);
	mmio_claim(gpu, RP_STATE_CAP, read_limits, NULL, NULL);
}
