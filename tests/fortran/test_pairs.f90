! Two inputs, and the features that take a frequency vector, in either order of dimensions.
module pair_checks
    use support
    use swdft
    implicit none

    integer, parameter :: window(2) = [4, 3]

contains

    pure function other()
        real(dp) :: other(9, 7)

        other = noise(9, 7) + transpose(noise(7, 9))
    end function

    pure function spectra_of(x) result(spectra)
        real(dp), intent(in) :: x(9, 7)
        complex(dp) :: spectra(4, 3, 6, 5)
        integer :: i, j

        do j = 1, 5
            do i = 1, 6
                spectra(:, :, i, j) = dft(cmplx(x(i:i + 3, j:j + 2), 0, dp), grid(4, 4), grid(3, 3))
            end do
        end do
    end function

    pure function mean_product(x, y) result(mean)
        real(dp), intent(in) :: x(9, 7), y(9, 7)
        complex(dp) :: mean(4, 3)

        mean = sum(sum(conjg(spectra_of(x))*spectra_of(y), 4), 3)/30
    end function

    subroutine test_csd_and_coherence()
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_status) :: status
        real(dp) :: x(9, 7), y(9, 7)
        complex(dp) :: csd(4, 3)
        real(sp) :: coherence(4, 3)

        x = noise(9, 7)
        y = other()
        call swdft_plan_cross(plan, shape(x), window, SWDFT_FLOAT64, SWDFT_CROSS_CSD, status)
        call swdft_execute(plan, x, csd, status, second=y)
        call succeeded(status)
        call check(all(abs(csd - mean_product(x, y)) < 1e-12), 'csd')
        call swdft_execute(plan, x, csd, status, second=transpose(y))
        call refused(status, 'second has shape [7, 9] but needs [9, 7]')
        call swdft_execute(plan, x, csd, status)
        call refused(status, 'second')
        call swdft_plan_destroy(plan)

        options%axes(1:2) = [2, 1]
        call swdft_plan_cross(plan, [7, 9], window, SWDFT_FLOAT32, SWDFT_CROSS_COHERENCE, status, &
                              options)
        call swdft_execute(plan, real(transpose(x), sp), coherence, status, &
                           second=real(transpose(y), sp))
        call succeeded(status)
        call check(all(abs(coherence - abs(csd)**2/real(mean_product(x, x)*mean_product(y, y))) &
                       < 1e-5), 'coherence')
        call swdft_plan_destroy(plan)
    end subroutine

    ! The peak comes after the rings, so its components are found only if those are counted.
    subroutine test_correlation()
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_status) :: status
        complex(dp), dimension(4, 3, 6, 5) :: a, b
        real(dp) :: maps(5, 6, 5), peaks(2, 6, 5), expected(6, 5)

        a = spectra_of(noise(9, 7))
        b = spectra_of(other())
        a(1, 1, :, :) = 0
        b(1, 1, :, :) = 0
        expected = real(sum(sum(conjg(a)*b, 1), 1))/ &
                   sqrt(sum(sum(abs(a)**2, 1), 1)*sum(sum(abs(b)**2, 1), 1))
        options%features = [swdft_feature(SWDFT_FEATURE_PEAK_FREQUENCY)]
        call swdft_plan_create(plan, [9, 7], window, SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, noise(9, 7), peaks, status)
        call succeeded(status)
        call swdft_plan_destroy(plan)

        options%features = [swdft_feature(SWDFT_FEATURE_CORRELATION), &
                            swdft_feature(SWDFT_FEATURE_CORRELATION), &
                            swdft_feature(SWDFT_FEATURE_PEAK_FREQUENCY)]
        options%features(2)%edges = [0d0, 0.1d0, 1d0]
        call swdft_plan_create(plan, [9, 7], window, SWDFT_FLOAT64, status, options)
        call succeeded(status)
        call swdft_execute(plan, noise(9, 7), maps, status, second=other())
        call succeeded(status)
        call check(all(abs(maps(1, :, :) - expected) < 1e-12), 'correlation')
        call check(all(abs(maps(2, :, :)) < 1e-12), 'an empty ring')
        call check(all(abs(maps(3, :, :) - expected) < 1e-12), 'a ring with every bin')
        call check(all(abs(maps(4:, :, :) - peaks) < 1e-12), 'a peak after rings')
        call swdft_plan_destroy(plan)
    end subroutine

    ! A weak wave lies beside a strong one, on a stronger constant.
    subroutine test_bands(moved)
        logical, intent(in) :: moved
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_status) :: status
        real(dp), allocatable :: x(:, :)
        real(dp) :: peaks(6)
        integer :: i, j

        allocate (x(8, 4))
        x = reshape([((9 + 3*cos(2*pi*i/8) + cos(2*pi*(3*i/8.0_dp - j/4.0_dp)), i=1, 8), j=1, 4)], &
                    [8, 4])
        if (moved) x = transpose(x)
        if (moved) options%axes(1:2) = [2, 1]
        options%features = [(swdft_feature(SWDFT_FEATURE_PEAK_FREQUENCY), i=1, 3)]
        options%features(2)%include_dc = .true.
        options%features(3)%near(1:2) = [-0.35_dp, 0.25_dp]
        options%features(3)%radius = 0.14_dp
        call swdft_plan_create(plan, shape(x), [8, 4], SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, x, peaks, status)
        call succeeded(status)
        call check(all(abs(peaks - [1, 0, 0, 0, -3, 2]/8.0_dp) < 1e-15), 'three peaks')
        call swdft_plan_destroy(plan)
    end subroutine
end module

program test_pairs
    use pair_checks
    implicit none

    call test_csd_and_coherence()
    call test_correlation()
    call test_bands(.false.)
    call test_bands(.true.)
end program
