// SPDX-License-Identifier: MIT OR GPL-2.0
/* Where addresses lead: the GPU's DMA addresses to RAM, and the CPU's to the aperture. */
#include <asm/cacheflush.h>
#include <linux/iommu.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "probe.h"

#define DMA_ADDRESS_LIMIT BIT_ULL(40)

struct iommu_domain *probe_iommu_domain(void)
{
	struct iommu_domain *domain = iommu_get_domain_for_dev(&gpu.pdev->dev);

	return domain && domain->type & __IOMMU_DOMAIN_PAGING ? domain : NULL;
}

static const void *map_page(struct page *page, size_t offset, size_t bytes)
{
	void *source = page_address(page) + offset;
	char byte;

	/* The flush would oops on a page that has been taken out of the direct map. */
	if (copy_from_kernel_nofault(&byte, source, 1))
		return NULL;

	/* The GPU and write-combining mappings may have gone around the CPU's cache. */
	clflush_cache_range(source, bytes);
	return source;
}

const void *probe_map_dma(u64 dma_address, size_t bytes)
{
	struct iommu_domain *domain = probe_iommu_domain();
	phys_addr_t physical = domain ? iommu_iova_to_phys(domain, dma_address) : dma_address;
	struct page *page = pfn_to_online_page(PHYS_PFN(physical));

	/* Reserved pages are firmware's, stolen memory among them, and may not be safe to read. */
	if (!physical || !page || PageReserved(page) ||
	    offset_in_page(dma_address) + bytes > PAGE_SIZE)
		return NULL;
	return map_page(page, offset_in_page(dma_address), bytes);
}

static int copy_out(void *buffer, const void *source, size_t bytes)
{
	return !source || copy_from_kernel_nofault(buffer, source, bytes) ? -ENXIO : 0;
}

int probe_read_page(struct page *page, size_t offset, void *buffer, size_t bytes)
{
	return copy_out(buffer, map_page(page, offset, bytes), bytes);
}

int probe_read_dma(u64 dma_address, void *buffer, size_t bytes)
{
	return copy_out(buffer, probe_map_dma(dma_address, bytes), bytes);
}

static ssize_t memory_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	ssize_t bytes = probe_clamp(*offset, count, DMA_ADDRESS_LIMIT, 1);
	void *buffer;
	int err;

	if (bytes <= 0)
		return bytes;
	bytes = min_t(size_t, bytes, PAGE_SIZE - offset_in_page(*offset));
	buffer = kmalloc(bytes, GFP_KERNEL);
	err = buffer ? probe_read_dma(*offset, buffer, bytes) : -ENOMEM;
	if (!err && copy_to_user(user, buffer, bytes))
		err = -EFAULT;
	kfree(buffer);
	if (err)
		return err;
	*offset += bytes;
	return bytes;
}

const struct file_operations probe_memory_fops = PROBE_BINARY_FOPS(memory_read);

/* The kernel's own helper for this changes its signature every few releases. */
static pte_t cpu_pte(struct mm_struct *mm, unsigned long address)
{
	pgd_t *pgd = pgd_offset(mm, address);
	p4d_t *p4d;
	pud_t *pud;
	pmd_t pmd;

	if (pgd_none(*pgd))
		return __pte(0);
	p4d = p4d_offset(pgd, address);
	if (p4d_none(*p4d))
		return __pte(0);
	pud = pud_offset(p4d, address);
	if (!pud_present(*pud) || pud_leaf(*pud))
		return __pte(0);
	pmd = READ_ONCE(*pmd_offset(pud, address));
	if (!pmd_present(pmd) || pmd_leaf(pmd))
		return __pte(0);
	return ptep_get(pte_offset_kernel(&pmd, address));
}

/* As for the kernel's fast pinning of pages, no table is freed while interrupts are off. */
static pte_t own_pte(unsigned long address)
{
	unsigned long flags;
	pte_t pte;

	if (!current->mm || address >= TASK_SIZE_MAX)
		return __pte(0);
	local_irq_save(flags);
	pte = cpu_pte(current->mm, address);
	local_irq_restore(flags);
	return pte;
}

u64 probe_peek_aperture(unsigned long address)
{
	pte_t pte = own_pte(address);
	u64 offset;

	offset = PFN_PHYS(pte_pfn(pte)) + offset_in_page(address) -
		 pci_resource_start(gpu.pdev, APERTURE_BAR);
	return pte_present(pte) && offset < pci_resource_len(gpu.pdev, APERTURE_BAR) ? offset :
										       U64_MAX;
}

static ssize_t aperture_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	u64 address;

	if (count != sizeof(address) || *offset < 0 || !current->mm)
		return -EINVAL;
	address = probe_peek_aperture(*offset);
	if (address == U64_MAX)
		return -ENOENT;
	return copy_to_user(user, &address, sizeof(address)) ? -EFAULT : sizeof(address);
}

const struct file_operations probe_aperture_fops = PROBE_BINARY_FOPS(aperture_read);

/* Without PAT, several modes have the same bits, and the strictest is the true one. */
static const char *memory_type(pte_t pte)
{
	unsigned long bits = pte_flags(pte) & _PAGE_CACHE_MASK;

	if (bits == cachemode2protval(_PAGE_CACHE_MODE_WB))
		return "WB";
	if (bits == cachemode2protval(_PAGE_CACHE_MODE_UC) ||
	    bits == cachemode2protval(_PAGE_CACHE_MODE_UC_MINUS))
		return "UC";
	return bits == cachemode2protval(_PAGE_CACHE_MODE_WC) ? "WC" : "WT";
}

static ssize_t memory_type_read(struct file *file, char __user *user, size_t count, loff_t *offset)
{
	pte_t pte = own_pte(*offset);
	const char *type = memory_type(pte);

	if (count != strlen(type))
		return -EINVAL;
	if (!pte_present(pte))
		return -ENOENT;
	return copy_to_user(user, type, count) ? -EFAULT : count;
}

const struct file_operations probe_memory_type_fops = PROBE_BINARY_FOPS(memory_type_read);
