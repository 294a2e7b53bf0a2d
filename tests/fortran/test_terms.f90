! Axes, units, densities, averages and rings. An array with chosen axes is compared with a copy that
! has those dimensions first.
module terms_checks
    use support
    use swdft
    implicit none

    ! Keeps the real parts of a rank-3 array's windows, in the layout of the stored result.
    type, extends(swdft_visitor) :: keeper
        real(dp), allocatable :: values(:, :, :, :)
    contains
        procedure :: visit => keep
    end type

    ! Keeps only the windows of one channel.
    type, extends(swdft_editor) :: muter
        integer :: channel
    contains
        procedure :: edit => mute
    end type

contains

    recursive logical function keep(self, batch)
        class(keeper), intent(inout) :: self
        type(swdft_batch), intent(in) :: batch
        integer :: i

        do i = 1, size(batch%positions, 2)
            associate (to => self%values(:, batch%positions(1, i), batch%positions(2, i), &
                                         batch%positions(3, i)))
                if (associated(batch%complex128)) to = real(batch%complex128(:, i))
                if (associated(batch%float64)) to = batch%float64(:, i)
                if (associated(batch%float32)) to = batch%float32(:, i)
            end associate
        end do
        keep = .true.
    end function

    recursive logical function mute(self, batch)
        class(muter), intent(inout) :: self
        type(swdft_batch), intent(inout) :: batch
        integer :: i

        do i = 1, size(batch%positions, 2)
            if (batch%positions(2, i) /= self%channel) batch%complex128(:, i) = 0
        end do
        mute = .true.
    end function

    pure function cube()
        real(dp) :: cube(5, 3, 12)

        cube = reshape(noise(15, 12), shape(cube))
    end function

    ! Any result of the cube, as (values, positions...); of complex ones the real part.
    subroutine transform(x, window, options, values)
        real(dp), intent(in) :: x(:, :, :)
        integer, intent(in) :: window(:)
        type(swdft_options), intent(in) :: options
        real(dp), allocatable, intent(out) :: values(:, :, :, :)
        type(keeper) :: visitor
        type(swdft_plan) :: plan
        type(swdft_status) :: status

        call swdft_plan_create(plan, shape(x), window, SWDFT_FLOAT64, status, options)
        call succeeded(status)
        allocate (visitor%values(plan%window_values, plan%positions(1), plan%positions(2), &
                                 plan%positions(3)))
        call swdft_visit(plan, x, visitor, status)
        call succeeded(status)
        call move_alloc(visitor%values, values)
        call swdft_plan_destroy(plan)
    end subroutine

    subroutine test_axes_move_to_the_front()
        real(dp) :: moved(12, 5, 3), stored(5, 4, 3, 3)
        real(dp), allocatable :: got(:, :, :, :), expected(:, :, :, :)
        type(swdft_options) :: options, first
        type(swdft_plan) :: plan
        type(swdft_status) :: status
        integer :: pass

        moved = reshape(cube(), shape(moved), order=[2, 3, 1])
        first%hop(1) = 2
        first%onesided = .true.
        first%taper(2) = SWDFT_TAPER_HAMMING
        do pass = 1, 2
            if (pass == 2) then
                first%features = [swdft_feature(SWDFT_FEATURE_RINGS), &
                                  swdft_feature(SWDFT_FEATURE_PEAK_FREQUENCY)]
                first%features(1)%edges = [0.0_dp, 0.3_dp, 1.0_dp]
            end if
            options = first
            options%axes(1:2) = [3, 1]
            call transform(moved, [6, 3], first, expected)
            call transform(cube(), [6, 3], options, got)
            call check(all(shape(got) == shape(expected)), 'the shape with axes')
            call check(all(abs(got - expected) <= 0), 'the values with axes')
        end do
        call swdft_plan_create(plan, shape(cube()), [6, 3], SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, cube(), stored, status)
        call succeeded(status)
        call check(all(abs(stored - expected) <= 0), 'stored with axes')
        call check(any(stored(3, :, :, :) > 0) .and. all(abs(stored(5, :, :, :)) <= 0), &
                   'a peak after rings, with 0 for the batch')
        call swdft_plan_destroy(plan)
    end subroutine

    ! Time is last in the cube, and its other dimensions are channels or lie in the window.
    subroutine check_stream(window, options, what)
        integer, intent(in) :: window(:)
        type(swdft_options), intent(in) :: options
        character(*), intent(in) :: what
        real(dp) :: x(5, 3, 12)
        real(dp), allocatable :: expected(:, :, :, :)
        type(keeper) :: visitor
        type(swdft_plan) :: plan
        type(swdft_stream) :: stream
        type(swdft_status) :: status
        integer :: type

        x = cube()
        call transform(x, window, options, expected)
        call swdft_plan_create(plan, shape(x), window, SWDFT_FLOAT64, status, options)
        allocate (visitor%values, mold=expected)
        do type = SWDFT_FLOAT64, merge(SWDFT_FLOAT32, SWDFT_FLOAT64, options%scaling /= 0)
            visitor%values = huge(1.0_dp)
            call swdft_stream_create(stream, [5, 3, 0], window, type, status, options)
            call succeeded(status)
            if (type == SWDFT_FLOAT64) then
                call swdft_stream_push(stream, x(:, :, 1), visitor, status)
                call swdft_stream_push(stream, x(:, :, 2:), visitor, status)
            else
                call swdft_stream_push(stream, real(x, sp), visitor, status)
            end if
            call succeeded(status)
            call check(all(abs(visitor%values - expected) < &
                           merge(1e-10_dp, 1e-2_dp, type == SWDFT_FLOAT64)), what)
            call check(all(stream%plan%bins == plan%bins), 'the bins of '//what)
            call check(all(abs(swdft_plan_frequencies(stream%plan, 1) - &
                               swdft_plan_frequencies(plan, 1)) <= 0), 'the frequencies of '//what)
            call swdft_stream_destroy(stream)
        end do
        call swdft_plan_destroy(plan)
    end subroutine

    subroutine test_streams_with_axes()
        type(swdft_options) :: options, defaults

        options%axes = 3
        options%hop = 2
        options%shift = .true.
        call check_stream([4], options, 'a stream of channels')
        options%onesided = .true.
        call check_stream([4], options, 'a onesided stream of channels')
        options%scaling = SWDFT_SCALING_DENSITY
        options%output = SWDFT_OUTPUT_POWER
        call check_stream([6], options, 'a stream of densities')
        options%output = SWDFT_OUTPUT_DB
        call check_stream([5], options, 'a stream of dB')
        options%axes(1:2) = [1, 3]
        call check_stream([4, 5], options, 'a stream with a batch inside its window')
        options%axes = 2
        call check_stream([3], options, 'a stream without a window in time')
        options = defaults
        options%features = [swdft_feature(SWDFT_FEATURE_PEAK_FREQUENCY)]
        options%axes = 3
        options%taper = SWDFT_TAPER_HAMMING
        call check_stream([7], options, 'a stream of peaks')
        options%onesided = .true.
        options%scaling = SWDFT_SCALING_SPECTRUM
        options%features = [swdft_feature(SWDFT_FEATURE_PEAK_POWER)]
        call check_stream([6], options, 'a onesided stream of peak powers')
    end subroutine

    subroutine test_synthesis_with_axes()
        real(dp) :: x(5, 3, 12), back(5, 3, 12), moved(12, 5, 3), expected(12, 5, 3)
        complex(dp) :: spectra(3, 12, 5, 3)
        type(muter) :: editor
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_rule) :: rule
        type(swdft_status) :: status
        type(swdft_synthesis) :: synthesis

        x = cube()
        options%pad = SWDFT_PAD_REFLECT
        options%onesided = .true.
        options%phase_origin = SWDFT_PHASE_CENTER
        synthesis%taper = SWDFT_TAPER_TUKEY
        synthesis%taper_parameter = 1
        rule%kind = SWDFT_RULE_GAIN
        rule%gain = [1, 3, 2]
        moved = reshape(x, shape(moved), order=[2, 3, 1])
        call swdft_plan_filter(plan, shape(moved), [4], SWDFT_FLOAT64, rule, status, options, &
                               swdft_synthesis(SWDFT_TAPER_HANN))
        call swdft_execute(plan, moved, expected, status)
        call succeeded(status)
        call swdft_plan_destroy(plan)

        options%axes = 3
        call swdft_plan_filter(plan, shape(x), [4], SWDFT_FLOAT64, rule, status, options, synthesis)
        call swdft_execute(plan, x, back, status)
        call succeeded(status)
        call check(all(abs(reshape(back, shape(moved), order=[2, 3, 1]) - expected) < 1e-12_dp), &
                   'a filter with axes, and Tukey with alpha 1 as Hann')
        call swdft_plan_destroy(plan)

        editor%channel = 4
        rule%kind = SWDFT_RULE_EDIT
        call swdft_plan_filter(plan, shape(x), [4], SWDFT_FLOAT64, rule, status, options)
        call swdft_edit(plan, x, back, editor, status)
        call succeeded(status)
        back(4, :, :) = back(4, :, :) - x(4, :, :)
        call check(all(abs(back) < 1e-13_dp), 'an editor with axes')
        call swdft_plan_destroy(plan)

        call swdft_plan_create(plan, shape(x), [4], SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, x, spectra, status)
        call swdft_plan_destroy(plan)
        call swdft_plan_inverse(plan, shape(x), [4], SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, spectra, back, status)
        call succeeded(status)
        call check(all(abs(back - x) < 1e-13_dp), 'the round trip with axes')
        call swdft_plan_destroy(plan)
    end subroutine

    subroutine test_welch_density_of_channels()
        use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan
        real(dp), parameter :: rate = 50
        real(dp) :: x(3, 20), density(5, 3), expected(5, 1), taper(8), alone(5)
        complex(dp) :: segment(8, 1)
        integer(c_size_t) :: counts(3), count
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_status) :: status
        integer :: channel, start

        x = noise(3, 20)
        x(2, 19) = ieee_value(rate, ieee_quiet_nan)
        taper = sin(pi*grid(8, 8))**2
        options%axes = 2
        options%spacing = 1/rate
        options%hop = 4
        options%taper = SWDFT_TAPER_TUKEY
        options%taper_parameter = 1
        options%scaling = SWDFT_SCALING_DENSITY
        options%onesided = .true.
        call swdft_plan_average(plan, shape(x), [8], SWDFT_FLOAT64, status, options)
        call succeeded(status)
        call swdft_execute(plan, x, density, status, counts)
        call succeeded(status)
        call check(all(counts == [4, 3, 4]), 'the windows without a NaN')
        do channel = 1, 3
            expected = 0
            do start = 1, 4*int(counts(channel)), 4
                segment(:, 1) = taper*x(channel, start:start + 7)
                expected = expected + abs(dft(segment, grid(5, 8), [0.0_dp]))**2
            end do
            expected(:, 1) = expected(:, 1)*[1, 2, 2, 2, 1]/(counts(channel)*rate*sum(taper**2))
            call check(all(abs(density(:, channel) - expected(:, 1)) < 1e-14_dp), 'the density')
        end do
        call check(all(abs(swdft_plan_frequencies(plan, 1) - rate*grid(5, 8)) < 1e-13_dp), 'Hz')
        call check(all(abs(swdft_plan_coordinates(plan, 1) - [4, 8, 12, 16]/rate) < 1e-15_dp), 's')
        call check(all(nint(swdft_plan_coordinates(plan, 2)) == [1, 2, 3]), 'the channels')
        call swdft_execute(plan, x, density, status, counts(:2))
        call refused(status, 'counts has shape [2] but needs [3]')
        call swdft_plan_destroy(plan)

        options%axes = 0
        call swdft_plan_average(plan, [20], [8], SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, x(2, :), alone, status, count)
        call succeeded(status)
        call check(count == 3 .and. all(abs(alone - density(:, 2)) < 1e-14_dp), 'one channel')
        call swdft_execute(plan, x(3, :), alone, status)
        call check(all(abs(alone - density(:, 3)) < 1e-14_dp), 'without counts')
        call swdft_plan_destroy(plan)
    end subroutine

    subroutine test_plane_phase_origin_and_rings()
        real(dp) :: ripple(4, 5), x(4, 5), rings(2), f1(4), f2(5), power(4, 5)
        complex(dp) :: out(4, 5), expected(4, 5)
        type(swdft_options) :: options
        type(swdft_plan) :: plan
        type(swdft_status) :: status
        integer :: i, j

        ! The ripple has no mean and no slope.
        ripple = spread([1, -1, -1, 1], 2, 5)*spread([3, 1, 4, 1, 5], 1, 4)
        x = ripple + reshape([((7 + 2*i - 3*j, i=1, 4), j=1, 5)], shape(x))
        options%detrend = SWDFT_DETREND_LINEAR
        options%phase_origin = SWDFT_PHASE_CENTER
        call swdft_plan_create(plan, shape(x), shape(x), SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, x, out, status)
        call succeeded(status)
        expected = dft(cmplx(cshift(cshift(ripple, 2, 1), 2, 2), kind=dp), grid(4, 4), grid(5, 5))
        call check(all(abs(out - expected) < 1e-12_dp), 'a plane, and phases from the centre')
        call swdft_plan_destroy(plan)

        options%spacing(1:2) = [0.5_dp, 0.1_dp]
        options%features = [swdft_feature(SWDFT_FEATURE_RINGS)]
        options%features(1)%edges = [0.1_dp, 1.5_dp, 3.0_dp]
        call swdft_plan_create(plan, shape(x), shape(x), SWDFT_FLOAT64, status, options)
        call swdft_execute(plan, x, rings, status)
        call succeeded(status)
        f1 = [0.0_dp, 0.5_dp, 1.0_dp, 0.5_dp]
        f2 = [0, 2, 4, 4, 2]
        power = abs(expected)**2
        x = hypot(spread(f1, 2, 5), spread(f2, 1, 4))
        call check(all(abs(rings - [sum(power, x < 1.5), sum(power, x >= 1.5 .and. x < 3)]) &
                       < 1e-10_dp), 'rings in units')
        call swdft_plan_destroy(plan)
    end subroutine

    ! As written for the first releases, with every component that they had.
    subroutine test_constructors_by_position()
        type(swdft_feature) :: features(1)
        type(swdft_list) :: none(SWDFT_MAX_RANK)
        type(swdft_options) :: options
        type(swdft_synthesis) :: synthesis

        features(1) = swdft_feature(SWDFT_FEATURE_POWER, .false., 0d0, 1d0, 0d0, 0d0, [1d0, 2d0])
        options = swdft_options(2, 0, none, SWDFT_PAD_EDGE, SWDFT_TAPER_GAUSSIAN, 1.5d0, none, &
                                SWDFT_METHOD_AUTO, SWDFT_DETREND_MEAN, SWDFT_NORM_ORTHO, &
                                SWDFT_OUTPUT_COMPLEX, SWDFT_SCHEDULE_TILED, .true., .false., 3, &
                                features)
        synthesis = swdft_synthesis(SWDFT_TAPER_GAUSSIAN, 2d0, none)
        call check(options%threads == 3 .and. size(options%features(1)%weights) == 2 .and. &
                   all(nint(synthesis%sigma) == 2), 'constructors by position')
    end subroutine

    subroutine test_refusals()
        real(dp) :: powers(2, 4, 3, 12)
        integer(c_size_t) :: count
        type(swdft_options) :: options, of_powers
        type(swdft_plan) :: plan
        type(swdft_status) :: status
        type(swdft_stream) :: stream
        integer :: second

        do second = -1, 4
            if (second == 1 .or. second == 2) cycle
            options%axes(1:2) = [3, second]
            call swdft_plan_create(plan, [5, 3, 12], [2, 2], SWDFT_FLOAT64, status, options)
            call refused(status, 'axes must')
        end do
        options%axes(2) = 1
        call swdft_plan_create(plan, [5, 3, 12], [2, 6], SWDFT_FLOAT64, status, options)
        call refused(status, 'the axes from 0 are dimensions 2, 1, 3')
        call swdft_plan_create(plan, spread(huge(1), 1, 4), [2, 2], SWDFT_FLOAT64, status, options)
        call check(status%code == SWDFT_ERROR_OVERFLOW, 'strides that overflow')
        call swdft_stream_create(stream, [5, 3, 0], [2, 2], SWDFT_FLOAT64, status, options)
        call refused(status, 'put it last in axes')
        options%onesided = .true.
        call swdft_stream_create(stream, [5, 3, 0], [4], SWDFT_COMPLEX64, status, options)
        call refused(status, 'real input')
        options%features = [swdft_feature(SWDFT_FEATURE_RINGS)]
        call swdft_plan_create(plan, [5, 3, 12], [4], SWDFT_FLOAT64, status, options)
        call refused(status, 'two or more edges')
        call swdft_plan_average(plan, [5, 3, 12], [4], SWDFT_FLOAT64, status, options)
        call refused(status, 'no features')

        of_powers%output = SWDFT_OUTPUT_POWER
        call swdft_plan_create(plan, [5, 3, 12], [2], SWDFT_FLOAT64, status, of_powers)
        call swdft_execute(plan, cube(), powers, status, count)
        call refused(status, 'only an average')
        call swdft_plan_destroy(plan)
    end subroutine
end module

program test_terms
    use terms_checks
    implicit none

    call test_axes_move_to_the_front()
    call test_streams_with_axes()
    call test_synthesis_with_axes()
    call test_welch_density_of_channels()
    call test_plane_phase_origin_and_rings()
    call test_constructors_by_position()
    call test_refusals()
end program
