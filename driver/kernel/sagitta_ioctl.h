/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The ioctls of /dev/sagittaN; docs/driver.md describes them. */
#ifndef SAGITTA_IOCTL_H
#define SAGITTA_IOCTL_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define SAGITTA_MAX_RINGS 16

/**
 * struct sagitta_ring_info - where a ring lies in the device's mapping
 * @offset: bytes from the start of the mapping to slot 0
 * @slots: the most that RING_SLOTS can be; 0 if there is no such ring
 * @record_bytes: size of a slot
 */
struct sagitta_ring_info {
	__u32 offset;
	__u32 slots;
	__u32 record_bytes;
};

/**
 * struct sagitta_info - what SAGITTA_GET_INFO returns
 * @abi_version: of the fabric, and of this driver
 * @map_bytes: length of the mapping that holds all rings
 * @rings: by index
 */
struct sagitta_info {
	__u32 abi_version;
	__u32 map_bytes;
	struct sagitta_ring_info rings[SAGITTA_MAX_RINGS];
};

/**
 * struct sagitta_reg - one register of docs/fabric-abi.md
 * @offset: in bytes
 * @value: what was read, or is to be written
 */
struct sagitta_reg {
	__u32 offset;
	__u32 value;
};

#define SAGITTA_IOCTL_TYPE 0xBB

#define SAGITTA_GET_INFO	_IOR(SAGITTA_IOCTL_TYPE, 0, struct sagitta_info)
#define SAGITTA_READ_REG	_IOWR(SAGITTA_IOCTL_TYPE, 1, struct sagitta_reg)
#define SAGITTA_WRITE_REG	_IOW(SAGITTA_IOCTL_TYPE, 2, struct sagitta_reg)
/* Chooses the ring that read() and poll() follow. */
#define SAGITTA_SELECT_RING	_IOW(SAGITTA_IOCTL_TYPE, 3, __u32)

#endif
