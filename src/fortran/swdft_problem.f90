! From column-major shapes and options to a swdft_desc.
module swdft_problem
    use, intrinsic :: iso_c_binding
    use swdft_c
    use swdft_constants
    use swdft_dimensions
    use swdft_errors
    implicit none
    private
    public :: swdft_list, swdft_feature, swdft_options, description, describe, bin_count, point_at

    integer, parameter :: TYPES(*) = &
                          [SWDFT_COMPLEX128, SWDFT_COMPLEX64, SWDFT_FLOAT64, SWDFT_FLOAT32]

    type :: swdft_list
        real(c_double), allocatable :: values(:)
    end type

    type :: swdft_feature
        integer :: kind
        logical :: refine = .false.
        real(c_double) :: min_frequency = 0, max_frequency = 0
        real(c_double) :: sector_angle = 0, sector_width = 0
        real(c_double), allocatable :: weights(:) ! one per bin, in array element order
        real(c_double), allocatable :: edges(:)
        logical :: include_dc = .false.
        real(c_double) :: near(SWDFT_MAX_RANK) = 0 ! an entry per dimension of the window
        real(c_double) :: radius = 0
    end type

    ! Arrays have an entry per dimension of the window; later entries are ignored. New components
    ! go last, here and in every public type, since constructors may give them by position.
    type :: swdft_options
        integer :: hop(SWDFT_MAX_RANK) = 1
        integer :: nfft(SWDFT_MAX_RANK) = 0
        type(swdft_list) :: frequencies(SWDFT_MAX_RANK)
        integer :: pad(SWDFT_MAX_RANK) = SWDFT_PAD_NONE
        integer :: taper(SWDFT_MAX_RANK) = SWDFT_TAPER_NONE
        real(c_double) :: sigma(SWDFT_MAX_RANK) = 0
        type(swdft_list) :: weights(SWDFT_MAX_RANK)
        integer :: method(SWDFT_MAX_RANK) = SWDFT_METHOD_AUTO
        integer :: detrend = SWDFT_DETREND_NONE
        integer :: norm = SWDFT_NORM_BACKWARD
        integer :: output = SWDFT_OUTPUT_COMPLEX
        integer :: schedule = SWDFT_SCHEDULE_TILED
        logical :: onesided = .false.
        logical :: shift = .false.
        integer :: threads = 0
        type(swdft_feature), allocatable :: features(:)
        integer :: axes(SWDFT_MAX_RANK) = 0
        real(c_double) :: spacing(SWDFT_MAX_RANK) = 0
        real(c_double) :: taper_parameter(SWDFT_MAX_RANK) = 0
        integer :: scaling = SWDFT_SCALING_NONE
        integer :: phase_origin = SWDFT_PHASE_FIRST
        integer :: missing = SWDFT_MISSING_OMIT
        logical :: cover_end = .false.
        real(c_double) :: min_coverage = 0
    end type

    ! A swdft_desc and all that it points to.
    type :: description
        type(swdft_c_desc) :: desc
        type(swdft_options) :: options
        type(swdft_c_feature), allocatable :: features(:)
        integer(c_intptr_t) :: strides(SWDFT_MAX_RANK)
        type(arrangement) :: order
        integer :: windowed ! the first so many dimensions of the result have bins
    end type

contains

    ! Checks only what C cannot see: signs, and the lengths of arrays.
    recursive subroutine describe(d, extents, window, type, status, options, stream)
        type(description), intent(out), target :: d
        integer, intent(in) :: extents(:), window(:), type
        type(swdft_status), intent(out) :: status
        type(swdft_options), intent(in), optional :: options
        logical, intent(in), optional :: stream ! present for a stream
        integer :: dim, n

        call report(status, SWDFT_OK)
        if (present(options)) d%options = options
        if (.not. allocated(d%options%features)) allocate (d%options%features(0))
        n = size(window)
        if (n < 1 .or. n > size(extents) .or. size(extents) > SWDFT_MAX_RANK) then
            call refuse(status, 'the rank must be 1 to 8, with a window of at most as many lengths')
        else if (any([extents, window, d%options%hop(:n), d%options%nfft(:n), &
                      d%options%threads] < 0)) then
            call refuse(status, 'shape, window, hop, nfft and threads must not be negative')
        else if (all(type /= TYPES)) then
            call refuse(status, 'type must be SWDFT_COMPLEX128, COMPLEX64, FLOAT64 or FLOAT32')
        else
            call arrange(d%order, size(extents), d%options%axes(:n), present(stream), status)
        end if
        if (status%code /= SWDFT_OK) return

        d%windowed = n
        d%desc%size = c_sizeof(d%desc)
        d%desc%rank = size(extents)
        d%desc%shape(:size(extents)) = extents(dims_in_c(d%order))
        d%desc%window(:size(extents)) = 1
        d%desc%type = type
        d%desc%detrend = d%options%detrend
        d%desc%norm = d%options%norm
        d%desc%scaling = d%options%scaling
        d%desc%phase_origin = d%options%phase_origin
        d%desc%output = d%options%output
        d%desc%schedule = d%options%schedule
        d%desc%onesided = merge(1, 0, d%options%onesided)
        d%desc%shift = merge(1, 0, d%options%shift)
        d%desc%threads = d%options%threads
        d%desc%missing = d%options%missing
        d%desc%cover_end = merge(1, 0, d%options%cover_end)
        d%desc%min_coverage = d%options%min_coverage
        ! C has a stream's time on its first axis, so channels may follow the one that is halved.
        d%desc%channel_axes = size(extents) - d%order%axes(1)
        do dim = 1, n
            call describe_axis(d%desc, d%order%axes(dim), d%options, dim, window(dim), status)
            if (status%code /= SWDFT_OK) return
        end do
        call describe_features(d, status)
        if (is_moved(d%order)) call describe_strides(d, extents, status)
    end subroutine

    recursive subroutine describe_strides(d, extents, status)
        type(description), intent(inout), target :: d
        integer, intent(in) :: extents(:)
        type(swdft_status), intent(inout) :: status
        integer(c_intptr_t) :: strides(size(extents))
        integer :: dim

        strides(1) = type_bytes(d%desc%type)
        do dim = 2, size(extents)
            if (strides(dim - 1) > huge(strides)/max(extents(dim - 1), 1)) then
                status = swdft_status(SWDFT_ERROR_OVERFLOW, 'the size of the input overflows')
                return
            end if
            strides(dim) = strides(dim - 1)*extents(dim - 1)
        end do
        d%strides(:size(extents)) = strides(dims_in_c(d%order))
        d%desc%strides = c_loc(d%strides)
    end subroutine

    recursive subroutine describe_axis(desc, axis, options, dim, window, status)
        type(swdft_c_desc), intent(inout) :: desc
        integer, intent(in) :: axis, dim, window
        type(swdft_options), intent(in), target :: options
        type(swdft_status), intent(inout) :: status

        desc%window(axis) = window
        desc%hop(axis) = options%hop(dim)
        desc%nfft(axis) = options%nfft(dim)
        desc%pad(axis) = options%pad(dim)
        desc%taper(axis) = options%taper(dim)
        desc%sigma(axis) = options%sigma(dim)
        desc%taper_parameter(axis) = options%taper_parameter(dim)
        desc%spacing(axis) = options%spacing(dim)
        desc%method(axis) = options%method(dim)
        if (allocated(options%frequencies(dim)%values)) then
            desc%frequency_count(axis) = size(options%frequencies(dim)%values)
            if (desc%frequency_count(axis) == 0) then
                call refuse(status, 'a list of frequencies is empty')
                return
            end if
            desc%frequencies(axis) = c_loc(options%frequencies(dim)%values)
        end if
        call point_at(desc%weights(axis), options%weights(dim)%values, desc%window(axis), &
                      'the list of taper weights', status)
    end subroutine

    recursive subroutine describe_features(d, status)
        type(description), intent(inout), target :: d
        type(swdft_status), intent(inout) :: status
        integer :: i

        if (size(d%options%features) == 0) return
        allocate (d%features(size(d%options%features)))
        do i = 1, size(d%features)
            associate (from => d%options%features(i), to => d%features(i))
                to%size = c_sizeof(to)
                to%kind = from%kind
                to%refine = merge(1, 0, from%refine)
                to%min_frequency = from%min_frequency
                to%max_frequency = from%max_frequency
                to%sector_angle = from%sector_angle
                to%sector_width = from%sector_width
                to%include_dc = merge(1, 0, from%include_dc)
                to%near(d%order%axes(:d%windowed)) = from%near(:d%windowed)
                to%radius = from%radius
                call point_at(to%weights, from%weights, bin_count(d%desc), &
                              'the list of feature weights', status)
                if (allocated(from%edges)) to%edge_count = size(from%edges)
                call point_at(to%edges, from%edges, to%edge_count, 'the list of edges', status)
            end associate
        end do
        d%desc%features = c_loc(d%features)
        d%desc%feature_count = size(d%features)
    end subroutine

    ! Planning reads weights and gains per bin, so their number is checked before there is a layout.
    pure integer(c_size_t) function bin_count(desc)
        type(swdft_c_desc), intent(in) :: desc
        integer(c_size_t) :: bins(SWDFT_MAX_RANK), halved

        bins = merge(desc%nfft, desc%window, desc%nfft > 0)
        halved = desc%rank - desc%channel_axes
        if (desc%onesided /= 0) bins(halved) = bins(halved)/2 + 1
        bins = merge(desc%frequency_count, bins, desc%frequency_count > 0)
        bin_count = product(bins(:desc%rank))
    end function

    ! Leaves the address null if there are no values.
    recursive subroutine point_at(address, values, length, name, status)
        type(c_ptr), intent(inout) :: address
        real(c_double), allocatable, intent(in), target :: values(:)
        integer(c_size_t), intent(in) :: length
        character(*), intent(in) :: name
        type(swdft_status), intent(inout) :: status

        if (.not. allocated(values)) return
        if (size(values, kind=c_size_t) /= length) then
            call refuse_shape(status, name, shape(values, c_size_t), [length])
        else if (length > 0) then
            address = c_loc(values)
        end if
    end subroutine
end module
