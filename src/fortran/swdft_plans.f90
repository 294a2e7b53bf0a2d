! Plans, their queries, and what every kind of execution needs of them.
module swdft_plans
    use, intrinsic :: iso_c_binding
    use swdft_c
    use swdft_constants
    use swdft_dimensions
    use swdft_errors
    use swdft_problem
    implicit none
    private
    public :: swdft_plan, swdft_plan_create, swdft_plan_average, swdft_plan_cross
    public :: swdft_plan_destroy, swdft_plan_frequencies, swdft_plan_coordinates, swdft_plan_describe
    public :: adopt, check_input, check_output, same_shape, spectrum_type, order_peaks
    public :: point_at_array

    ! The components are for reading only.
    type :: swdft_plan
        type(c_ptr) :: handle = c_null_ptr ! for the module swdft_c
        integer :: input_type = 0, output_type = 0
        integer(c_size_t), allocatable :: input_shape(:), positions(:), bins(:), output_shape(:)
        integer(c_size_t) :: window_values = 0
        integer, allocatable :: peak_offsets(:) ! values before each SWDFT_FEATURE_PEAK_FREQUENCY
        integer :: workers = 0
        logical :: edits = .false. ! a filter with SWDFT_RULE_EDIT
        type(arrangement) :: order
        logical :: in_units(SWDFT_MAX_RANK) = .false. ! the dimension has a spacing
        logical :: moves_back = .false. ! C writes samples, in another order than the array's
        integer(c_size_t), allocatable :: means(:) ! an average's batch dimensions
        integer(c_size_t), allocatable :: items(:) ! the extents along which the window is 1
    end type

contains

    recursive subroutine swdft_plan_create(plan, shape, window, type, status, options)
        type(swdft_plan), intent(out) :: plan
        integer, intent(in) :: shape(:), window(:), type
        type(swdft_status), intent(out) :: status
        type(swdft_options), intent(in), optional :: options
        type(description), target :: d
        type(c_ptr) :: handle
        integer(c_int) :: code

        call describe(d, shape, window, type, status, options)
        if (status%code /= SWDFT_OK) return
        code = swdft_c_plan_create(handle, d%desc)
        call adopt(plan, code, handle, d, status)
    end subroutine

    ! The mean power spectrum over the window's dimensions, for each index of the others.
    recursive subroutine swdft_plan_average(plan, shape, window, type, status, options)
        type(swdft_plan), intent(out) :: plan
        integer, intent(in) :: shape(:), window(:), type
        type(swdft_status), intent(out) :: status
        type(swdft_options), intent(in), optional :: options
        type(description), target :: d
        type(c_ptr) :: handle
        integer(c_int) :: code

        call describe(d, shape, window, type, status, options)
        if (status%code /= SWDFT_OK) return
        code = swdft_c_plan_average(handle, d%desc, d%desc%rank - d%windowed)
        call adopt_means(plan, code, handle, d, status)
    end subroutine

    ! As swdft_plan_average, for two inputs.
    recursive subroutine swdft_plan_cross(plan, shape, window, type, cross, status, options)
        type(swdft_plan), intent(out) :: plan
        integer, intent(in) :: shape(:), window(:), type, cross
        type(swdft_status), intent(out) :: status
        type(swdft_options), intent(in), optional :: options
        type(description), target :: d
        type(c_ptr) :: handle
        integer(c_int) :: code

        call describe(d, shape, window, type, status, options)
        ! Its results are double for any input, which swdft_execute has no procedure for.
        if (cross == SWDFT_CROSS_MEANS) call refuse(status, 'SWDFT_CROSS_MEANS needs swdft_c')
        if (status%code /= SWDFT_OK) return
        code = swdft_c_plan_cross(handle, d%desc, cross, d%desc%rank - d%windowed)
        call adopt_means(plan, code, handle, d, status)
    end subroutine

    recursive subroutine adopt_means(plan, code, handle, d, status)
        type(swdft_plan), intent(out) :: plan
        integer(c_int), intent(in) :: code
        type(c_ptr), intent(in) :: handle
        type(description), intent(in) :: d
        type(swdft_status), intent(out) :: status

        call adopt(plan, code, handle, d, status)
        if (status%code /= SWDFT_OK) return
        plan%means = plan%positions(d%windowed + 1:)
        plan%output_shape = [plan%bins, plan%means]
    end subroutine

    ! Takes over the outcome of C's planning from d, and fills in the plan if there is one.
    recursive subroutine adopt(plan, code, handle, d, status)
        type(swdft_plan), intent(out) :: plan
        integer(c_int), intent(in) :: code
        type(c_ptr), intent(in) :: handle
        type(description), intent(in) :: d
        type(swdft_status), intent(out) :: status
        type(swdft_c_layout) :: layout
        integer :: i, offset

        layout%size = c_sizeof(layout)
        call report(status, code, dims_in_c(d%order))
        if (status%code == SWDFT_OK) call report(status, swdft_c_plan_layout(handle, layout))
        if (status%code /= SWDFT_OK) return
        plan%handle = handle
        plan%order = d%order
        plan%input_type = d%desc%type
        plan%output_type = layout%type
        allocate (plan%input_shape(d%desc%rank))
        plan%input_shape(d%order%dims) = d%desc%shape(d%order%axes)
        plan%positions = layout%positions(d%order%axes)
        plan%bins = layout%bins(d%order%axes(:d%windowed))
        plan%items = pack(d%desc%shape(d%order%axes), d%desc%window(d%order%axes) == 1)
        plan%in_units(:d%windowed) = d%options%spacing(:d%windowed) > 0
        plan%window_values = layout%window_values
        plan%workers = int(layout%workers)
        if (d%desc%feature_count == 0) then
            plan%output_shape = [plan%bins, plan%positions]
        else
            plan%output_shape = [plan%window_values, plan%positions]
        end if
        allocate (plan%peak_offsets(0))
        offset = 0
        do i = 1, int(d%desc%feature_count)
            select case (d%features(i)%kind)
            case (SWDFT_FEATURE_PEAK_FREQUENCY)
                plan%peak_offsets = [plan%peak_offsets, offset]
                offset = offset + size(plan%positions)
            case (SWDFT_FEATURE_RINGS, SWDFT_FEATURE_CORRELATION)
                offset = offset + max(int(d%features(i)%edge_count) - 1, 1)
            case default
                offset = offset + 1
            end select
        end do
    end subroutine

    ! A plan that was never made, or is destroyed already, is allowed.
    recursive subroutine swdft_plan_destroy(plan)
        type(swdft_plan), intent(inout) :: plan

        call swdft_c_plan_destroy(plan%handle)
        plan = swdft_plan()
    end subroutine

    ! Each bin's frequency along a dimension of the result; empty if there is no such one.
    recursive function swdft_plan_frequencies(plan, dim) result(values)
        type(swdft_plan), intent(in) :: plan
        integer, intent(in) :: dim
        real(c_double), allocatable :: values(:)

        call query(plan, dim, plan%bins, swdft_c_plan_frequencies, values)
    end function

    ! The sample that each position along a dimension of the result is centred on: its index,
    ! counted from 1, or with a spacing its distance from the first sample.
    recursive function swdft_plan_coordinates(plan, dim) result(values)
        type(swdft_plan), intent(in) :: plan
        integer, intent(in) :: dim
        real(c_double), allocatable :: values(:)

        call query(plan, dim, plan%positions, swdft_c_plan_coordinates, values)
        if (size(values) == 0) return
        if (.not. plan%in_units(dim)) values = values + 1
    end function

    recursive subroutine query(plan, dim, lengths, c_query, values)
        type(swdft_plan), intent(in) :: plan
        integer, intent(in) :: dim
        integer(c_size_t), allocatable, intent(in) :: lengths(:)
        procedure(swdft_c_plan_frequencies) :: c_query
        real(c_double), allocatable, intent(out) :: values(:)
        integer(c_size_t) :: axis

        if (allocated(lengths)) then
            if (dim >= 1 .and. dim <= size(lengths)) then
                allocate (values(lengths(dim)))
                axis = plan%order%axes(dim) - 1
                if (c_query(plan%handle, axis, values) == SWDFT_OK) return
            end if
        end if
        values = [real(c_double) ::]
    end subroutine

    ! Lines for people to read, in C's order of axes.
    recursive function swdft_plan_describe(plan) result(text)
        type(swdft_plan), intent(in) :: plan
        character(:), allocatable :: text

        text = ''
        if (c_associated(plan%handle)) call copy_string(swdft_c_plan_describe(plan%handle), text)
    end function

    ! Checks that the plan exists and reads this type and, if it is given, this shape.
    recursive subroutine check_input(plan, type, status, extents)
        type(swdft_plan), intent(in) :: plan
        integer, intent(in) :: type
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(in), optional :: extents(:)

        call report(status, SWDFT_OK)
        if (.not. c_associated(plan%handle)) then
            status = swdft_status(SWDFT_ERROR_NULL, 'the plan or stream has not been created')
        else if (type /= plan%input_type) then
            call refuse(status, 'the input is not of the type and kind that was planned for')
        else if (present(extents)) then
            if (.not. same_shape(extents, plan%input_shape)) then
                call refuse_shape(status, 'the input', extents, plan%input_shape)
            end if
        end if
    end subroutine

    ! Checks that the plan writes this type and shape. The kind is right if the input's is.
    recursive subroutine check_output(plan, type, status, extents)
        type(swdft_plan), intent(in) :: plan
        integer, intent(in) :: type
        type(swdft_status), intent(out) :: status
        integer(c_size_t), intent(in) :: extents(:)

        call report(status, SWDFT_OK)
        if (type /= plan%output_type) then
            if (plan%output_type == spectrum_type(plan)) then
                call refuse(status, 'the output must be complex for this plan')
            else
                call refuse(status, 'the output must be real for this plan')
            end if
        else if (.not. same_shape(extents, plan%output_shape)) then
            call refuse_shape(status, 'the output', extents, plan%output_shape)
        end if
    end subroutine

    ! Takes the address of a contiguous argument, if it is present and nothing has failed yet.
    recursive subroutine point_at_array(address, array, extents, name, status)
        type(c_ptr), intent(inout) :: address
        type(*), intent(in), optional, target :: array(..)
        integer(c_size_t), intent(in) :: extents(:)
        character(*), intent(in) :: name
        type(swdft_status), intent(inout) :: status

        if (status%code /= SWDFT_OK .or. .not. present(array)) return
        if (same_shape(shape(array, c_size_t), extents)) then
            address = c_loc(array)
        else
            call refuse_shape(status, name, shape(array, c_size_t), extents)
        end if
    end subroutine

    ! The complex type of the plan's precision.
    pure integer function spectrum_type(plan)
        type(swdft_plan), intent(in) :: plan

        spectrum_type = merge(SWDFT_COMPLEX64, SWDFT_COMPLEX128, &
                              any(plan%output_type == [SWDFT_COMPLEX64, SWDFT_FLOAT32]))
    end function

    ! Extents of 1 do not count, since they change nothing in memory.
    pure logical function same_shape(a, b)
        integer(c_size_t), intent(in) :: a(:), b(:)

        same_shape = count(a /= 1) == count(b /= 1)
        if (same_shape) same_shape = all(pack(a, a /= 1) == pack(b, b /= 1))
    end function

    ! Puts the components of each peak frequency in the result's order of dimensions.
    recursive subroutine order_peaks(plan, address, windows)
        type(swdft_plan), intent(in) :: plan
        type(c_ptr), intent(in) :: address
        integer(c_size_t), intent(in) :: windows
        real(c_double), pointer :: double(:, :)
        real(c_float), pointer :: single(:, :)
        real(c_double) :: components(size(plan%positions))
        integer(c_size_t) :: window
        integer :: peak, rank

        rank = size(plan%positions)
        call c_f_pointer(address, double, [plan%window_values, windows])
        call c_f_pointer(address, single, [plan%window_values, windows])
        do peak = 1, size(plan%peak_offsets)
            associate (before => plan%peak_offsets(peak), axes => plan%order%axes)
                do window = 1, windows
                    if (plan%output_type == SWDFT_FLOAT64) then
                        components = double(before + 1:before + rank, window)
                        double(before + 1:before + rank, window) = components(axes)
                    else
                        components = single(before + 1:before + rank, window)
                        single(before + 1:before + rank, window) = real(components(axes), c_float)
                    end if
                end do
            end associate
        end do
    end subroutine
end module
