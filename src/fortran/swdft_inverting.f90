! Plans that make samples from spectra: the inverse and filters.
module swdft_inverting
    use, intrinsic :: iso_c_binding
    use swdft_c
    use swdft_constants
    use swdft_dimensions
    use swdft_errors
    use swdft_plans
    use swdft_problem
    implicit none
    private
    public :: swdft_synthesis, swdft_rule, swdft_plan_inverse, swdft_plan_filter
    public :: describe_synthesis, describe_rule

    ! As the components of swdft_options.
    type :: swdft_synthesis
        integer :: taper(SWDFT_MAX_RANK) = SWDFT_TAPER_NONE
        real(c_double) :: sigma(SWDFT_MAX_RANK) = 0
        type(swdft_list) :: weights(SWDFT_MAX_RANK)
        real(c_double) :: taper_parameter(SWDFT_MAX_RANK) = 0
    end type

    type :: swdft_rule
        integer :: kind
        real(c_double) :: threshold = 0, noise_power = 0, floor = 0, alpha = 0, sigma = 0
        complex(c_double), allocatable :: gain(:) ! one per bin, in array element order
        integer :: smooth = 1
        logical :: normalize = .false.
    end type

contains

    ! The arguments are those that the transform was planned with.
    recursive subroutine swdft_plan_inverse(plan, shape, window, type, status, options, synthesis)
        type(swdft_plan), intent(out) :: plan
        integer, intent(in) :: shape(:), window(:), type
        type(swdft_status), intent(out) :: status
        type(swdft_options), intent(in), optional :: options
        type(swdft_synthesis), intent(in), optional, target :: synthesis
        type(description), target :: d
        type(swdft_c_synthesis), allocatable :: tapers
        type(c_ptr) :: handle
        integer(c_int) :: code

        call describe(d, shape, window, type, status, options)
        if (status%code /= SWDFT_OK) return
        if (present(synthesis)) call describe_synthesis(tapers, synthesis, d, status)
        if (status%code /= SWDFT_OK) return
        d%desc%strides = c_null_ptr ! those of the samples, but this plan reads spectra
        code = swdft_c_plan_inverse(handle, d%desc, tapers)
        call adopt(plan, code, handle, d, status)
        if (status%code /= SWDFT_OK) return
        plan%moves_back = is_moved(d%order)
        plan%input_type = spectrum_type(plan)
        plan%input_shape = plan%output_shape
        plan%output_shape = shape
    end subroutine

    recursive subroutine swdft_plan_filter(plan, shape, window, type, rule, status, options, &
                                           synthesis)
        type(swdft_plan), intent(out) :: plan
        integer, intent(in) :: shape(:), window(:), type
        type(swdft_rule), intent(in) :: rule
        type(swdft_status), intent(out) :: status
        type(swdft_options), intent(in), optional :: options
        type(swdft_synthesis), intent(in), optional, target :: synthesis
        type(description), target :: d
        type(swdft_c_synthesis), allocatable :: tapers
        type(swdft_c_rule) :: c_rule
        real(c_double), allocatable, target :: gain(:)
        type(c_ptr) :: handle
        integer(c_int) :: code

        call describe(d, shape, window, type, status, options)
        if (status%code /= SWDFT_OK) return
        if (present(synthesis)) call describe_synthesis(tapers, synthesis, d, status)
        if (status%code == SWDFT_OK) call describe_rule(c_rule, gain, rule, d, status)
        if (status%code /= SWDFT_OK) return
        code = swdft_c_plan_filter(handle, d%desc, c_rule, tapers)
        call adopt(plan, code, handle, d, status)
        if (status%code /= SWDFT_OK) return
        plan%moves_back = is_moved(d%order)
        plan%output_shape = shape
        plan%edits = rule%kind == SWDFT_RULE_EDIT
    end subroutine

    ! Without this call `to` stays unallocated, and so reaches C as a null pointer.
    recursive subroutine describe_synthesis(to, from, d, status)
        type(swdft_c_synthesis), allocatable, intent(out) :: to
        type(swdft_synthesis), intent(in), target :: from
        type(description), intent(in) :: d
        type(swdft_status), intent(inout) :: status
        integer :: dim, axis

        allocate (to)
        to%size = c_sizeof(to)
        do dim = 1, d%windowed
            axis = d%order%axes(dim)
            to%taper(axis) = from%taper(dim)
            to%sigma(axis) = from%sigma(dim)
            to%taper_parameter(axis) = from%taper_parameter(dim)
            call point_at(to%weights(axis), from%weights(dim)%values, d%desc%window(axis), &
                          'the list of synthesis weights', status)
        end do
    end subroutine

    ! `to` points into `gain`. A gain without imaginary parts goes as real, which is less work.
    recursive subroutine describe_rule(to, gain, from, d, status)
        type(swdft_c_rule), intent(out) :: to
        real(c_double), allocatable, intent(out), target :: gain(:)
        type(swdft_rule), intent(in) :: from
        type(description), intent(in) :: d
        type(swdft_status), intent(inout) :: status

        to%size = c_sizeof(to)
        to%kind = from%kind
        to%threshold = from%threshold
        to%noise_power = from%noise_power
        to%floor = from%floor
        to%alpha = from%alpha
        to%sigma = from%sigma
        to%smooth = from%smooth
        to%normalize = merge(1, 0, from%normalize)
        if (from%smooth < 0) call refuse(status, 'smooth must not be negative')
        if (from%kind /= SWDFT_RULE_GAIN .or. .not. allocated(from%gain)) return
        if (size(from%gain, kind=c_size_t) /= bin_count(d%desc)) then
            call refuse_shape(status, 'the gain', shape(from%gain, c_size_t), [bin_count(d%desc)])
            return
        end if
        if (all(abs(aimag(from%gain)) <= 0)) then
            gain = real(from%gain)
        else
            gain = transfer(from%gain, [0.0_c_double])
            to%complex_gain = 1
        end if
        if (size(gain) > 0) to%gain = c_loc(gain)
    end subroutine
end module
