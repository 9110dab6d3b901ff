// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What user space may do with the registers. Those that hold bus addresses or
 * steer the interrupt are not in the table, so it cannot even read them.
 */

#include <linux/io.h>
#include <linux/kernel.h>
#include <linux/nospec.h>

#include "sagitta.h"

struct sagitta_reg_rule {
	u32 first;
	u32 count;
	u32 stride;
	u32 mask;
	enum sagitta_access access;
};

static const struct sagitta_reg_rule sagitta_rules[] = SAGITTA_USER_REGS;

static const struct sagitta_reg_rule *sagitta_find_rule(u32 offset, u32 *index)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(sagitta_rules); i++) {
		const struct sagitta_reg_rule *rule = &sagitta_rules[i];
		u32 distance = offset - rule->first;

		if (distance < rule->count * rule->stride && distance % rule->stride == 0) {
			*index = array_index_nospec(distance / rule->stride, rule->count);
			return rule;
		}
	}
	return NULL;
}

static void __iomem *sagitta_address(struct sagitta *sg, const struct sagitta_reg_rule *rule,
				     u32 index)
{
	return sg->regs + rule->first + index * rule->stride;
}

int sagitta_user_read(struct sagitta *sg, struct sagitta_reg *reg)
{
	const struct sagitta_reg_rule *rule;
	u32 index;

	rule = sagitta_find_rule(reg->offset, &index);
	if (!rule)
		return -EINVAL;

	if (rule->first == SAGITTA_REG_RING_SLOTS(0))
		reg->value = sg->rings[index].slots;
	else
		reg->value = readl(sagitta_address(sg, rule, index));

	/* The fabric forgot it when the interrupt handler stopped the run. */
	if (rule->first == SAGITTA_REG_STATUS && READ_ONCE(sg->refused))
		reg->value |= SAGITTA_STATUS_BUS_ERROR;

	return 0;
}

static int sagitta_set_slots(struct sagitta *sg, u32 index, u32 slots)
{
	if (!slots || slots > sg->info.rings[index].slots)
		return -EINVAL;

	sg->rings[index].slots = slots;
	return 0;
}

static int sagitta_set_consumed(struct sagitta *sg, u32 index, u32 consumed)
{
	u32 records = consumed - sg->rings[index].consumed;
	int waiting = sagitta_waiting(sg, index);

	if (waiting < 0)
		return waiting;
	if (records > (u32)waiting)
		return -EINVAL;

	sagitta_consume(sg, index, records);
	return 0;
}

int sagitta_user_write(struct sagitta *sg, const struct sagitta_reg *reg)
{
	const struct sagitta_reg_rule *rule;
	u32 index;

	rule = sagitta_find_rule(reg->offset, &index);
	if (!rule || rule->access == SAGITTA_RO || reg->value & ~rule->mask)
		return -EINVAL;
	if (rule->access == SAGITTA_SETUP && sg->running)
		return -EBUSY;
	if (rule->access == SAGITTA_RUN && !sg->running)
		return -EINVAL;

	switch (rule->first) {
	case SAGITTA_REG_CONTROL:
		return reg->value & SAGITTA_CONTROL_RUN ? sagitta_start(sg) : sagitta_stop(sg);
	case SAGITTA_REG_RING_SLOTS(0):
		return sagitta_set_slots(sg, index, reg->value);
	case SAGITTA_REG_RING_CONSUMED(0):
		return sagitta_set_consumed(sg, index, reg->value);
	default:
		writel(reg->value, sagitta_address(sg, rule, index));
		return 0;
	}
}
