/* HDF5's datatypes as ours. */
#include "hdf5_parts.h"

#include <strings.h>

static bool real_scalar(hid_t type, cli_scalar *scalar)
{
    H5T_class_t class = H5Tget_class(type);
    if (class != H5T_INTEGER && class != H5T_ENUM && class != H5T_FLOAT)
        return false;
    size_t size = H5Tget_size(type);
    *scalar = (cli_scalar){'f', class == H5T_FLOAT && size == 4 ? 4 : 8, false};
    if (class != H5T_FLOAT && (size == 1 || size == 2 || size == 4))
        *scalar =
            (cli_scalar){H5Tget_sign(type) == H5T_SGN_NONE ? 'u' : 'i', (unsigned)size, false};
    return true;
}

/* The index of the member with one of these names, or -1. */
static int find_member(hid_t compound, const char *const *names)
{
    int found = -1;
    for (int member = 0; member < 2; member++) {
        char *name = H5Tget_member_name(compound, (unsigned)member);
        for (const char *const *known = names; name && *known; known++)
            if (strcasecmp(name, *known) == 0)
                found = member;
        H5free_memory(name);
    }
    return found;
}

static int find_part(hid_t compound, bool imaginary)
{
    static const char *const names[2][5] = {{"r", "re", "real"}, {"i", "im", "imag", "imaginary"}};
    return find_member(compound, names[imaginary]);
}

/* Since version 2.0, HDF5 also has a class of its own for them. */
static bool is_native_complex(hid_t type)
{
#if H5_VERSION_GE(2, 0, 0)
    return H5Tget_class(type) == H5T_COMPLEX;
#else
    (void)type;
    return false;
#endif
}

static bool complex_scalar(hid_t type, cli_scalar *scalar)
{
    if (is_native_complex(type)) {
        *scalar = (cli_scalar){'c', H5Tget_size(type) > 8 ? 16 : 8, false};
        return true;
    }
    if (H5Tget_class(type) != H5T_COMPOUND || H5Tget_nmembers(type) != 2)
        return false;
    *scalar = (cli_scalar){'c', 8, false};
    for (int part = 0; part < 2; part++) {
        int member = find_part(type, part);
        if (member < 0)
            return false;
        hid_t member_type = H5Tget_member_type(type, (unsigned)member);
        cli_scalar real;
        bool numeric = real_scalar(member_type, &real);
        H5Tclose(member_type);
        if (!numeric)
            return false;
        if (real.size > (real.kind == 'f' ? 4U : 2U))
            scalar->size = 16;
    }
    return true;
}

bool cli_hdf5_scalar(hid_t dataset, cli_scalar *scalar)
{
    hid_t type = H5Dget_type(dataset);
    bool numeric = real_scalar(type, scalar) || complex_scalar(type, scalar);
    H5Tclose(type);
    return numeric;
}

static hid_t pair_type(hid_t stored, size_t size)
{
    hid_t real = size == 8 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
#if H5_VERSION_GE(2, 0, 0)
    if (is_native_complex(stored))
        return H5Tcomplex_create(real);
#endif
    /* libhdf5 pairs members by name. */
    hid_t pair = H5Tcreate(H5T_COMPOUND, size);
    for (size_t part = 0; part < 2; part++) {
        char *name = H5Tget_member_name(stored, (unsigned)find_part(stored, part));
        H5Tinsert(pair, name, part * size / 2, real);
        H5free_memory(name);
    }
    return pair;
}

hid_t cli_hdf5_memory_type(hid_t dataset, cli_scalar scalar)
{
    if (scalar.kind == 'f')
        return H5Tcopy(scalar.size == 4 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE);
    if (scalar.kind != 'c') {
        hid_t integer = H5Tcopy(scalar.size == 1   ? H5T_NATIVE_INT8
                                : scalar.size == 2 ? H5T_NATIVE_INT16
                                                   : H5T_NATIVE_INT32);
        H5Tset_sign(integer, scalar.kind == 'u' ? H5T_SGN_NONE : H5T_SGN_2);
        return integer;
    }
    hid_t stored = H5Dget_type(dataset), pair = pair_type(stored, scalar.size);
    H5Tclose(stored);
    return pair;
}
