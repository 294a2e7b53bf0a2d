! Missing samples, the ends of an array, and the count of what they cost.
module hole_checks
    use, intrinsic :: ieee_arithmetic
    use support
    use swdft
    implicit none

    integer, parameter :: window(2) = [4, 3]

contains

    ! One sample is missing, and a block that covers three quarters of the last window.
    function holed() result(x)
        real(dp) :: x(12, 9)

        x = noise(12, 9)
        x(2, 1) = ieee_value(1.0_dp, ieee_quiet_nan)
        x(10:, 7:) = ieee_value(1.0_dp, ieee_quiet_nan)
    end function

    function coverage() result(share)
        real(dp) :: share(9, 7)
        logical :: there(12, 9)
        integer :: i, j

        there = ieee_is_finite(holed())
        share = reshape([((count(there(i:i + 3, j:j + 2))/12.0_dp, i=1, 9), j=1, 7)], [9, 7])
    end function

    function spectra_of(x, options) result(spectra)
        real(dp), intent(in) :: x(12, 9)
        type(swdft_options), intent(in) :: options
        complex(dp) :: spectra(4, 3, 9, 7)
        type(swdft_plan) :: plan
        type(swdft_status) :: status

        call swdft_plan_create(plan, shape(x), window, SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, x, spectra, status)
        call succeeded(status)
        call swdft_plan_destroy(plan)
    end function

    subroutine test_modes()
        type(swdft_options) :: options
        complex(dp), dimension(4, 3, 9, 7) :: zeroed, got
        real(dp) :: x(12, 9)

        x = holed()
        zeroed = spectra_of(merge(x, 0.0_dp, ieee_is_finite(x)), options)
        got = spectra_of(x, options)
        call check(all(ieee_is_finite(real(got(1, 1, :, :))) .eqv. coverage() >= 1), 'omit')

        options%missing = SWDFT_MISSING_ZERO
        options%min_coverage = 0.7_dp
        got = spectra_of(x, options)
        call check(all(ieee_is_finite(real(got(1, 1, :, :))) .eqv. coverage() > 0.7), 'the limit')
        options%min_coverage = SWDFT_ANY_COVERAGE
        call check(all(abs(spectra_of(x, options) - zeroed) < 1e-13), 'zero')

        options%missing = SWDFT_MISSING_FILL
        got = spectra_of(x*0 + 5, options)
        call check(all(abs(got(1, 1, :, :) - 60) < 1e-9), 'a constant is filled with itself')
    end subroutine

    subroutine test_coverage_and_losses()
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_status) :: status
        type(swdft_losses) :: losses
        real(dp) :: x(12, 9), map(9, 7), mean(4, 3), filtered(12, 9)
        logical :: reached(12, 9), whole(9, 7)
        integer :: i, j

        x = holed()
        whole = coverage() >= 1
        options%features = [swdft_feature(SWDFT_FEATURE_COVERAGE)]
        call swdft_plan_create(plan, shape(x), window, SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, x, map, status)
        call succeeded(status)
        call check(all(abs(map - coverage()) < 1e-15), 'coverage')
        call swdft_plan_destroy(plan)

        call swdft_plan_average(plan, shape(x), window, SWDFT_FLOAT64, status)
        call swdft_execute(plan, x, mean, status, losses=losses)
        call succeeded(status)
        call check(losses%windows == 63 .and. losses%omitted_windows == count(.not. whole), &
                   'omitted windows')
        call swdft_plan_destroy(plan)

        reached = .false.
        do j = 1, 7
            do i = 1, 9
                if (whole(i, j)) reached(i:i + 3, j:j + 2) = .true.
            end do
        end do
        call swdft_plan_filter(plan, shape(x), window, SWDFT_FLOAT64, &
                               swdft_rule(SWDFT_RULE_THRESHOLD, threshold=1d0), status)
        call swdft_execute(plan, x, filtered, status, losses=losses)
        call succeeded(status)
        call check(losses%unfiltered_samples > 0 .and. &
                   losses%unfiltered_samples == count(ieee_is_finite(x) .and. .not. reached), &
                   'unfiltered samples')
        call swdft_plan_destroy(plan)
    end subroutine

    ! Without the extra window, the last two of these samples lie under none.
    subroutine test_ends(cover_end)
        logical, intent(in) :: cover_end
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_status) :: status
        type(swdft_losses) :: losses
        complex(dp), allocatable :: spectra(:, :)
        real(dp) :: x(20, 1), back(20)

        x = noise(20, 1)
        options%hop = 7
        options%pad = SWDFT_PAD_ZERO
        options%onesided = .true.
        options%cover_end = cover_end
        call swdft_plan_create(plan, [20], [8], SWDFT_FLOAT64, status, options)
        allocate (spectra(5, merge(4, 3, cover_end)))
        call swdft_execute(plan, x, spectra, status)
        call succeeded(status)
        call swdft_plan_destroy(plan)
        call swdft_plan_inverse(plan, [20], [8], SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, spectra, back, status, losses=losses)
        call succeeded(status)
        call swdft_plan_destroy(plan)
        call check(losses%weak_samples == merge(0, 2, cover_end), 'weak samples')
        call check(count(abs(back - x(:, 1)) > 1e-13) == losses%weak_samples, 'lost samples')
    end subroutine

    subroutine test_refusals()
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_status) :: status

        options%cover_end = .true.
        call swdft_plan_create(plan, [12, 9], window, SWDFT_FLOAT64, status, options)
        call refused(status, 'cover_end')
        options%cover_end = .false.
        options%missing = SWDFT_MISSING_ZERO
        options%min_coverage = 2
        call swdft_plan_create(plan, [12, 9], window, SWDFT_FLOAT64, status, options)
        call refused(status, 'min_coverage')
    end subroutine
end module

program test_holes
    use hole_checks
    implicit none

    call test_modes()
    call test_coverage_and_losses()
    call test_ends(.false.)
    call test_ends(.true.)
    call test_refusals()
end program
