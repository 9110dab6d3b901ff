// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The counters in /sys/class/misc/sagittaN. They are removed before the
 * registers are, so there is no need to check for an unbound device.
 */

#include <linux/device.h>
#include <linux/io.h>
#include <linux/sysfs.h>

#include "sagitta.h"

static struct sagitta *sagitta_from_dev(struct device *dev)
{
	return sagitta_from_misc(dev_get_drvdata(dev));
}

static ssize_t sagitta_show_total(struct sagitta *sg, const struct sagitta_total *total, char *buf)
{
	u64 sum;

	mutex_lock(&sg->lock);
	sagitta_update_totals(sg);
	sum = total->sum;
	mutex_unlock(&sg->lock);

	return sysfs_emit(buf, "%llu\n", sum);
}

static ssize_t abi_version_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", sagitta_from_dev(dev)->info.abi_version);
}
static DEVICE_ATTR_RO(abi_version);

static ssize_t bus_errors_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", atomic_read(&sagitta_from_dev(dev)->bus_errors));
}
static DEVICE_ATTR_RO(bus_errors);

static ssize_t converter_errors_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sagitta *sg = sagitta_from_dev(dev);

	return sysfs_emit(buf, "%u\n", readl(sg->regs + SAGITTA_REG_CONVERTER_ERRORS));
}
static DEVICE_ATTR_RO(converter_errors);

static ssize_t frames_lost_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sagitta *sg = sagitta_from_dev(dev);

	return sagitta_show_total(sg, &sg->frames_lost, buf);
}
static DEVICE_ATTR_RO(frames_lost);

static struct attribute *sagitta_attrs[] = {
	&dev_attr_abi_version.attr,
	&dev_attr_bus_errors.attr,
	&dev_attr_converter_errors.attr,
	&dev_attr_frames_lost.attr,
	NULL
};

static const struct attribute_group sagitta_group = {
	.attrs = sagitta_attrs,
};

/* One file for each ring; sagitta_sysfs_init() gives them the ABI's names. */
static struct device_attribute sagitta_overruns[SAGITTA_RINGS];
static struct attribute *sagitta_overrun_attrs[SAGITTA_RINGS + 1];

static ssize_t sagitta_overruns_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sagitta *sg = sagitta_from_dev(dev);

	return sagitta_show_total(sg, &sg->rings[attr - sagitta_overruns].dropped, buf);
}

static const struct attribute_group sagitta_overrun_group = {
	.name = "overruns",
	.attrs = sagitta_overrun_attrs,
};

const struct attribute_group *sagitta_groups[] = {
	&sagitta_group,
	&sagitta_overrun_group,
	NULL
};

void __init sagitta_sysfs_init(void)
{
	static const char *const names[] = SAGITTA_RING_NAMES;
	u32 i;

	for (i = 0; i < SAGITTA_RINGS; i++) {
		sagitta_overruns[i].attr.name = names[i];
		sagitta_overruns[i].attr.mode = 0444;
		sagitta_overruns[i].show = sagitta_overruns_show;
		sagitta_overrun_attrs[i] = &sagitta_overruns[i].attr;
	}
}
