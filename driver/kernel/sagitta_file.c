// SPDX-License-Identifier: GPL-2.0 OR MIT
/* /dev/sagittaN. A ring has one reader, so the device has one open file. */

#include <linux/compat.h>
#include <linux/dma-mapping.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <linux/poll.h>
#include <linux/uaccess.h>

#include "sagitta.h"

/* A reset raises no interrupt, so a blocked read() looks this often. */
#define SAGITTA_RESET_CHECK_JIFFIES HZ

static struct sagitta *sagitta_of(struct file *file)
{
	return sagitta_from_misc(file->private_data);
}

/* On success the lock is held, and the registers are there. */
static int sagitta_enter(struct sagitta *sg)
{
	mutex_lock(&sg->lock);
	if (sg->unbound) {
		mutex_unlock(&sg->lock);
		return -ENODEV;
	}
	return 0;
}

/* The misc core's lock keeps the device registered throughout. */
static int sagitta_open(struct inode *inode, struct file *file)
{
	struct sagitta *sg = sagitta_of(file);
	int ret;
	u32 i;

	ret = sagitta_enter(sg);
	if (ret)
		return ret;

	if (sg->opened) {
		ret = -EBUSY;
	} else {
		sg->opened = true;
		kref_get(&sg->ref);
		for (i = 0; i < SAGITTA_RINGS; i++)
			sg->rings[i].slots = sg->info.rings[i].slots;
		sagitta_select(sg, 0);
		ret = nonseekable_open(inode, file);
	}
	mutex_unlock(&sg->lock);
	return ret;
}

static int sagitta_release(struct inode *inode, struct file *file)
{
	struct sagitta *sg = sagitta_of(file);

	if (!sagitta_enter(sg)) {
		sagitta_abandon(sg);
		sg->opened = false;
		mutex_unlock(&sg->lock);
	}
	sagitta_put(sg);
	return 0;
}

/* Whole records, up to the end of the ring; 0 if the fabric is stopped. */
static ssize_t sagitta_copy_records(struct sagitta *sg, char __user *to, size_t room)
{
	const struct sagitta_ring_info *layout = &sg->info.rings[sg->selected];
	const struct sagitta_ring *ring = &sg->rings[sg->selected];
	size_t records;
	void *from;
	int waiting;

	if (room < layout->record_bytes)
		return -EINVAL;
	if (!sg->running)
		return 0;

	waiting = sagitta_waiting(sg, sg->selected);
	if (waiting <= 0)
		return waiting ?: -EAGAIN;

	records = min_t(size_t, waiting, ring->slots - ring->oldest);
	records = min(records, room / layout->record_bytes);
	from = sg->buffer + layout->offset + ring->oldest * layout->record_bytes;
	if (copy_to_user(to, from, records * layout->record_bytes))
		return -EFAULT;

	sagitta_consume(sg, sg->selected, records);
	return records * layout->record_bytes;
}

static ssize_t sagitta_read(struct file *file, char __user *to, size_t room, loff_t *pos)
{
	struct sagitta *sg = sagitta_of(file);
	ssize_t ret;
	int seen;

	do {
		seen = atomic_read_acquire(&sg->wakeups);
		ret = sagitta_enter(sg);
		if (ret)
			return ret;

		ret = sagitta_copy_records(sg, to, room);
		mutex_unlock(&sg->lock);
		if (ret != -EAGAIN || file->f_flags & O_NONBLOCK)
			return ret;

		ret = wait_event_interruptible_timeout(sg->wait, atomic_read(&sg->wakeups) != seen,
						       SAGITTA_RESET_CHECK_JIFFIES);
	} while (ret >= 0);

	return ret;
}

static __poll_t sagitta_poll(struct file *file, poll_table *table)
{
	struct sagitta *sg = sagitta_of(file);
	int waiting;

	poll_wait(file, &sg->wait, table);
	if (sagitta_enter(sg))
		return EPOLLERR | EPOLLHUP;

	waiting = sagitta_waiting(sg, sg->selected);
	mutex_unlock(&sg->lock);
	if (waiting < 0)
		return EPOLLERR;

	return waiting ? EPOLLIN | EPOLLRDNORM : 0;
}

static int sagitta_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct sagitta *sg = sagitta_of(file);

	if (READ_ONCE(sg->unbound))
		return -ENODEV;
	if (vma->vm_flags & (VM_WRITE | VM_EXEC))
		return -EPERM;

#ifdef HAVE_VM_FLAGS_CLEAR
	vm_flags_clear(vma, VM_MAYWRITE | VM_MAYEXEC);
#else
	vma->vm_flags &= ~(VM_MAYWRITE | VM_MAYEXEC);
#endif
	return dma_mmap_coherent(sg->dev, vma, sg->buffer, sg->buffer_dma, sg->info.map_bytes);
}

static long sagitta_ioctl_locked(struct file *file, unsigned int command, void __user *arg)
{
	struct sagitta *sg = sagitta_of(file);
	struct sagitta_reg reg;
	u32 index;
	int ret;

	switch (command) {
	case SAGITTA_GET_INFO:
		return copy_to_user(arg, &sg->info, sizeof(sg->info)) ? -EFAULT : 0;
	case SAGITTA_READ_REG:
		if (copy_from_user(&reg, arg, sizeof(reg)))
			return -EFAULT;
		ret = sagitta_user_read(sg, &reg);
		if (ret)
			return ret;
		return copy_to_user(arg, &reg, sizeof(reg)) ? -EFAULT : 0;
	case SAGITTA_WRITE_REG:
		if (!(file->f_mode & FMODE_WRITE))
			return -EBADF;
		if (copy_from_user(&reg, arg, sizeof(reg)))
			return -EFAULT;
		return sagitta_user_write(sg, &reg);
	case SAGITTA_SELECT_RING:
		if (copy_from_user(&index, arg, sizeof(index)))
			return -EFAULT;
		if (index >= SAGITTA_RINGS)
			return -EINVAL;
		sagitta_select(sg, array_index_nospec(index, SAGITTA_RINGS));
		return 0;
	default:
		return -ENOTTY;
	}
}

static long sagitta_ioctl(struct file *file, unsigned int command, unsigned long arg)
{
	struct sagitta *sg = sagitta_of(file);
	long ret;

	ret = sagitta_enter(sg);
	if (ret)
		return ret;

	ret = sagitta_ioctl_locked(file, command, (void __user *)arg);
	mutex_unlock(&sg->lock);
	return ret;
}

const struct file_operations sagitta_fops = {
	.owner = THIS_MODULE,
	.open = sagitta_open,
	.release = sagitta_release,
	.read = sagitta_read,
	.poll = sagitta_poll,
	.mmap = sagitta_mmap,
	.unlocked_ioctl = sagitta_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
