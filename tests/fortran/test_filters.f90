! The rules that take arrays, and live filters.
module filter_checks
    use, intrinsic :: ieee_arithmetic
    use support
    use swdft
    implicit none

    ! Goldstein's rule for 4x3 windows, smoothed over 3 bins and normalised.
    type, extends(swdft_editor) :: goldstein
        real(dp), allocatable :: alphas(:, :)
    contains
        procedure :: edit => sharpen
    end type

    type, extends(swdft_visitor) :: joiner
        real(dp), allocatable :: samples(:)
        integer :: slices = 0
    contains
        procedure :: visit => join
    end type

contains

    recursive logical function sharpen(self, batch)
        class(goldstein), intent(inout) :: self
        type(swdft_batch), intent(inout) :: batch
        real(dp) :: s(4, 3), alpha
        integer :: i, dim

        do i = 1, size(batch%positions, 2)
            associate (p => batch%positions(:, i))
                alpha = sum(self%alphas(p(1):p(1) + 3, p(2):p(2) + 2))/12
            end associate
            s = reshape(abs(batch%complex128(:, i)), [4, 3])
            do dim = 1, 2
                s = s + cshift(s, 1, dim) + cshift(s, -1, dim)
            end do
            batch%complex128(:, i) = batch%complex128(:, i)*[(s/maxval(s))**alpha]
        end do
        sharpen = .true.
    end function

    recursive logical function join(self, batch)
        class(joiner), intent(inout) :: self
        type(swdft_batch), intent(in) :: batch
        integer :: i

        do i = 1, size(batch%positions, 2)
            self%slices = self%slices + 1
            call check(batch%positions(size(batch%positions, 1), i) == self%slices, 'the order')
        end do
        if (.not. allocated(self%samples)) allocate (self%samples(0))
        self%samples = [self%samples, batch%float64]
        join = .true.
    end function

    pure logical function same_bits(a, b)
        real(dp), intent(in) :: a(:), b(:)

        same_bits = size(a) == size(b)
        if (same_bits) same_bits = all(transfer(a, [0_c_int64_t]) == transfer(b, [0_c_int64_t]))
    end function

    subroutine test_a_map_of_alpha()
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_stream) :: stream
        type(swdft_status) :: status
        type(swdft_rule) :: rule
        type(goldstein) :: editor
        type(joiner) :: live
        real(dp) :: x(9, 7), expected(9, 7), got(9, 7), moved(7, 9)

        x = noise(9, 7)
        editor%alphas = abs(transpose(noise(7, 9)))
        rule = swdft_rule(SWDFT_RULE_EDIT)
        call swdft_plan_filter(plan, shape(x), [4, 3], SWDFT_FLOAT64, rule, status)
        call swdft_edit(plan, x, expected, editor, status)
        call succeeded(status)
        call swdft_plan_destroy(plan)

        call swdft_stream_create_filter(stream, shape(x), [4, 3], SWDFT_FLOAT64, rule, status)
        call swdft_stream_push(stream, x, live, status)
        call refused(status, 'editor')
        call swdft_stream_push(stream, x, live, status, editor)
        call succeeded(status)
        call swdft_stream_flush(stream, live, status, editor)
        call check(same_bits(live%samples, [expected]), 'a live editor')
        call swdft_stream_destroy(stream)

        rule = swdft_rule(SWDFT_RULE_GOLDSTEIN, smooth=3, normalize=.true.)
        call swdft_plan_filter(plan, shape(x), [4, 3], SWDFT_FLOAT64, rule, status)
        call swdft_execute(plan, x, got, status, alphas=editor%alphas)
        call succeeded(status)
        call check(all(abs(got - expected) < 1e-12), 'alphas')
        call swdft_execute(plan, x, got, status, alphas=x(:, 2:))
        call refused(status, 'alphas has shape [9, 6] but needs [9, 7]')
        call swdft_plan_destroy(plan)

        options%axes(1:2) = [2, 1]
        call swdft_plan_filter(plan, [7, 9], [4, 3], SWDFT_FLOAT64, rule, status, options)
        call swdft_execute(plan, transpose(x), moved, status, alphas=transpose(editor%alphas))
        call succeeded(status)
        call check(all(abs(transpose(moved) - expected) < 1e-12), 'alphas with axes')
        call swdft_plan_destroy(plan)
    end subroutine

    ! x(2, 3, time) has six channels, each with a sigma of its own.
    subroutine test_channels()
        real(dp), parameter :: sigmas(2, 3) = reshape([1, 2, 3, 4, 5, 6]/8.0_dp, [2, 3])
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_stream) :: stream
        type(swdft_status) :: status
        type(swdft_losses) :: losses
        type(joiner) :: live
        real(dp) :: x(2, 3, 40), got(2, 3, 40), one(40)
        integer :: i, j

        x = reshape(noise(6, 40), shape(x))
        x(2, 1, [11, 15]) = ieee_value(1.0_dp, ieee_quiet_nan)
        options%hop = 2
        options%pad = SWDFT_PAD_REFLECT
        options%taper = SWDFT_TAPER_HANN
        options%axes = 3
        call swdft_plan_filter(plan, shape(x), [8], SWDFT_FLOAT64, &
                               swdft_rule(SWDFT_RULE_DENOISE), status, options)
        call swdft_execute(plan, x, got, status, losses=losses, sigmas=sigmas)
        call succeeded(status)
        call swdft_execute(plan, x, got, status, sigmas=sigmas(:, 1))
        call refused(status, 'sigmas has shape [2] but needs [2, 3]')
        call swdft_plan_destroy(plan)

        call swdft_stream_create_filter(stream, shape(x), [8], SWDFT_FLOAT64, &
                                        swdft_rule(SWDFT_RULE_DENOISE), status, options, &
                                        sigmas=sigmas)
        call succeeded(status)
        call swdft_stream_push(stream, x(:, :, 1), live, status)
        call swdft_stream_push(stream, x(:, :, 2:), live, status)
        call check(live%slices >= 32, 'at most a window behind')
        call swdft_stream_flush(stream, live, status)
        call succeeded(status)
        call check(same_bits(live%samples, [got]), 'a live filter')
        call check(losses%unfiltered_samples > 0 .and. &
                   stream%losses%unfiltered_samples == losses%unfiltered_samples, 'live losses')
        call swdft_stream_destroy(stream)

        options%axes = 0
        do j = 1, 3
            do i = 1, 2
                call swdft_plan_filter(plan, [40], [8], SWDFT_FLOAT64, &
                                       swdft_rule(SWDFT_RULE_DENOISE, sigma=sigmas(i, j)), &
                                       status, options)
                call swdft_execute(plan, x(i, j, :), one, status)
                call succeeded(status)
                call check(all(abs(one - got(i, j, :)) < 1e-12 .or. ieee_is_nan(x(i, j, :))), &
                           'a sigma for each channel')
                call swdft_plan_destroy(plan)
            end do
        end do
    end subroutine

    ! The window skips dimension 1, so C's slices are in another order than Fortran's.
    subroutine test_live_with_axes()
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_stream) :: stream
        type(swdft_status) :: status
        type(swdft_rule) :: rule
        type(joiner) :: live
        real(dp) :: x(2, 5, 12), expected(2, 5, 12)

        x = reshape(noise(10, 12), shape(x))
        options%axes(1:2) = [2, 3]
        rule = swdft_rule(SWDFT_RULE_GOLDSTEIN, alpha=0.5d0)
        call swdft_plan_filter(plan, shape(x), [3, 4], SWDFT_FLOAT64, rule, status, options)
        call swdft_execute(plan, x, expected, status)
        call succeeded(status)
        call swdft_plan_destroy(plan)
        call swdft_stream_create_filter(stream, shape(x), [3, 4], SWDFT_FLOAT64, rule, status, &
                                        options)
        call swdft_stream_push(stream, x, live, status)
        call succeeded(status)
        call swdft_stream_flush(stream, live, status)
        call check(same_bits(live%samples, [expected]), 'a live filter with axes')
        call swdft_stream_destroy(stream)
    end subroutine
end module

program test_filters
    use filter_checks
    implicit none

    call test_a_map_of_alpha()
    call test_channels()
    call test_live_with_axes()
end program
