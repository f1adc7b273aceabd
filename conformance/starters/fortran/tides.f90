!> From a time to the tide: time, arguments, factors, sum and acceleration.
!>
!> Call the stages in that order; driver.f90 shows how. Equation numbers are those of the IERS Conventions (2010).
module tides
  use tides_read
  implicit none
  private
  public :: tide_time, utc_time, doodson_arguments, wave_factors, sum_waves, tide_acceleration

  real(dp), parameter :: pi = 3.14159265358979323846_dp, arcsecond = pi / 648000

  !> The years whose January or July began just after a leap second. Add to them when IERS Bulletin C announces one.
  integer, parameter :: januaries(*) = [1973, 1974, 1975, 1976, 1977, 1978, 1979, 1980, &
                                        1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017]
  integer, parameter :: julys(*) = [1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015]

  !> A day, and the seconds since it began. One number for both would resolve only a microsecond.
  type :: tide_time
    integer :: mjd = 0 ! the modified Julian date of the UTC day
    real(dp) :: ut1 = 0, tt = 0
  end type

contains

  ! ---- Time ----

  elemental integer function modified_julian_date(year, month, day)
    integer, intent(in) :: year, month, day
    integer :: years, months, leap_days
    ! Let the year begin in March, so that a leap day is its last.
    years = merge(year - 1, year, month < 3)
    months = merge(month + 9, month - 3, month < 3)
    leap_days = years / 4 - years / 100 + years / 400
    modified_julian_date = 365 * years + leap_days + (153 * months + 2) / 5 + (day - 1) - 678881
  end function

  pure integer function tai_minus_utc(mjd)
    integer, intent(in) :: mjd
    tai_minus_utc = 10 + count(mjd >= modified_julian_date(januaries, 1, 1)) &
                       + count(mjd >= modified_julian_date(julys, 7, 1))
  end function

  !> fault is '', or the reason why there is no such time in UTC.
  pure subroutine utc_time(year, month, day, hour, minute, second, time, fault)
    integer, intent(in) :: year, month, day, hour, minute
    real(dp), intent(in) :: second
    type(tide_time), intent(out) :: time
    character(:), allocatable, intent(out) :: fault
    integer :: leap_second
    real(dp) :: utc
    time%mjd = modified_julian_date(year, month, day)
    leap_second = 0
    if (hour == 23 .and. minute == 59) leap_second = tai_minus_utc(time%mjd + 1) - tai_minus_utc(time%mjd)
    if (year < 1972) then
      fault = 'the year must be from 1972, when UTC took its present form'
    else if (month < 1 .or. month > 12 .or. day < 1 .or. time%mjd >= modified_julian_date(year, month + 1, 1)) then
      fault = 'there is no such date'
    else if (min(hour, minute) < 0 .or. hour > 23 .or. minute > 59 .or. second < 0 .or. second >= 60 + leap_second) then
      fault = 'there is no such time of day'
    else
      fault = ''
    end if

    utc = 3600 * hour + 60 * minute + second
    time%ut1 = utc ! Add UT1 - UTC if you have it. It changes a semidiurnal wave by 1.3e-4 at most.
    time%tt = utc + tai_minus_utc(time%mjd) + 32.184_dp
  end subroutine

  ! ---- Arguments ----

  !> An angle in radians, from its value at J2000 in degrees and its terms in t to t^4 in arcseconds.
  pure real(dp) function polynomial(t, degrees, t1, t2, t3, t4)
    real(dp), intent(in) :: t, degrees, t1, t2, t3, t4
    polynomial = modulo(3600 * degrees + t * (t1 + t * (t2 + t * (t3 + t * t4))), 1296000.0_dp) * arcsecond
  end function

  !> Doodson's tau, s, h, p, N' and ps, in radians.
  pure function doodson_arguments(time) result(arguments)
    type(tide_time), intent(in) :: time
    real(dp) :: arguments(6), days, t, l, l_sun, f, d, node, part, turns, precession, gmst, s
    days = time%mjd - 51544.5_dp         ! from J2000 to the start of the day
    t = (days + time%tt / 86400) / 36525 ! eq. 5.2

    ! Delaunay's arguments, eq. 5.43
    l = polynomial(t, 134.96340251_dp, 1717915923.2178_dp, 31.8792_dp, 0.051635_dp, -0.00024470_dp)
    l_sun = polynomial(t, 357.52910918_dp, 129596581.0481_dp, -0.5532_dp, 0.000136_dp, -0.00001149_dp)
    f = polynomial(t, 93.27209062_dp, 1739527262.8478_dp, -12.7512_dp, -0.001037_dp, 0.00000417_dp)
    d = polynomial(t, 297.85019547_dp, 1602961601.2090_dp, -6.3706_dp, 0.006593_dp, -0.00003169_dp)
    node = polynomial(t, 125.04455501_dp, -6962890.5431_dp, 7.4722_dp, 0.007702_dp, -0.00005939_dp)

    ! The Earth rotation angle, eq. 5.15, and Greenwich mean sidereal time, eq. 5.32
    part = time%ut1 / 86400
    turns = (part + 0.5_dp) + 0.7790572732640_dp + 0.00273781191135448_dp * (days + part)
    precession = polynomial(t, 0.014506_dp / 3600, 4612.156534_dp, 1.3915817_dp, -0.00000044_dp, -0.000029956_dp)
    gmst = 2 * pi * modulo(turns, 1.0_dp) + precession

    s = f + node
    arguments(1) = gmst + pi - s ! tau: mean lunar time, counted from the lower transit
    arguments(2) = s             ! s: the mean longitude of the Moon
    arguments(3) = s - d         ! h: of the Sun
    arguments(4) = s - l         ! p: of the Moon's perigee
    arguments(5) = -node         ! N': minus that of the Moon's node
    arguments(6) = s - d - l_sun ! ps: of the Sun's perigee
  end function

  ! ---- Factors ----

  !> What multiplies each wave's cos field, and its sin field.
  pure subroutine wave_factors(model, arguments, cos_factors, sin_factors)
    type(tide_model), intent(in) :: model
    real(dp), intent(in) :: arguments(6)
    real(dp), intent(out) :: cos_factors(:), sin_factors(:)
    real(dp) :: theta
    integer :: line
    cos_factors = 0
    sin_factors = 0
    do line = 1, size(model%multipliers, 1)
      ! theta of eq. 6.15. No phase bias is added, since the coefficients of this format hold it already.
      theta = dot_product(model%multipliers(line, :), arguments)
      ! The matrix holds the weights of eq. 6.16, and 1 for a wave's own line.
      cos_factors = cos_factors + model%admittance(:, line) * cos(theta)
      sin_factors = sin_factors + model%admittance(:, line) * sin(theta)
    end do
  end subroutine

  ! ---- Sum ----

  !> With arrays of explicit shape, the compiler vectorises this. It is where most of the time goes.
  pure subroutine add_multiple(length, total, factor, values)
    integer, intent(in) :: length
    real(dp), intent(inout) :: total(length)
    real(dp), intent(in) :: factor, values(length)
    total = total + factor * values
  end subroutine

  pure subroutine add_field(total, factor, field)
    type(tide_field), intent(inout) :: total
    real(dp), intent(in) :: factor
    type(tide_field), intent(in) :: field
    call add_multiple(at(field%filled, field%filled), total%c, factor, field%c)
    call add_multiple(at(field%filled, field%filled), total%s, factor, field%s)
  end subroutine

  !> Eq. 6.15, with its prograde and retrograde terms gathered into a cos and a sin field.
  pure subroutine sum_waves(model, cos_factors, sin_factors, total)
    type(tide_model), intent(in) :: model
    real(dp), intent(in) :: cos_factors(:), sin_factors(:)
    type(tide_field), intent(out) :: total
    integer :: wave
    total%degree = model%degree
    total%filled = model%degree
    total%gm = model%gm
    total%radius = model%radius
    allocate (total%c(at(model%degree, model%degree)), source=0.0_dp)
    allocate (total%s(at(model%degree, model%degree)), source=0.0_dp)
    do wave = 1, size(model%cos_fields)
      call add_field(total, cos_factors(wave), model%cos_fields(wave))
      call add_field(total, sin_factors(wave), model%sin_fields(wave))
    end do
  end subroutine

  ! ---- Acceleration ----

  !> v + i w = (radius / r)^(n+1) P_nm(sin latitude) exp(i m longitude), with P_nm normalised as in eq. 6.2.
  !> This is Cunningham's recursion (1970). It uses no angles, so the poles are points like any other.
  pure subroutine solid_harmonics(degree, radius, position, root, v, w)
    integer, intent(in) :: degree
    real(dp), intent(in) :: radius, position(3), root(0:2 * degree + 1)
    real(dp), intent(out) :: v(at(degree, degree)), w(at(degree, degree))
    real(dp) :: ratio, x, y, z, shared, a, b, growth
    integer :: n, m, here, below, lowest, corner
    ratio = radius / norm2(position)
    x = position(1) * ratio**2 / radius
    y = position(2) * ratio**2 / radius
    z = position(3) * ratio**2 / radius
    v(1) = ratio
    w(1) = 0
    do n = 1, degree
      here = at(n, 0)
      below = at(n - 1, 0)
      lowest = at(n - 2, 0)
      ! The lower orders follow from the two degrees below.
      do m = 0, n - 2
        shared = root(2 * n + 1) / (root(n + m) * root(n - m))
        a = z * root(2 * n - 1)
        b = ratio**2 / root(abs(2 * n - 3)) * root(n + m - 1) * root(n - m - 1)
        v(here + m) = shared * (a * v(below + m) - b * v(lowest + m))
        w(here + m) = shared * (a * w(below + m) - b * w(lowest + m))
      end do
      ! The two highest follow from the corner (n - 1, n - 1).
      corner = at(n - 1, n - 1)
      v(at(n, n - 1)) = root(2 * n + 1) * z * v(corner)
      w(at(n, n - 1)) = root(2 * n + 1) * z * w(corner)
      growth = merge(root(3), root(2 * n + 1) / root(2 * n), n == 1)
      v(at(n, n)) = growth * (x * v(corner) - y * w(corner))
      w(at(n, n)) = growth * (x * w(corner) + y * v(corner))
    end do
  end subroutine

  !> The gradient of the potential of eq. 6.1, from degree 2. Earth-fixed, in m and m/s^2.
  !> fault is '', or what is wrong with the position.
  pure subroutine tide_acceleration(field, position, acceleration, fault)
    type(tide_field), intent(in) :: field
    real(dp), intent(in) :: position(3)
    real(dp), intent(out) :: acceleration(3)
    character(:), allocatable, intent(out) :: fault
    real(dp), allocatable :: v(:), w(:)
    real(dp) :: root(0:2 * field%degree + 3), ax, ay, az, c, s, q, same, higher, lower
    integer :: top, n, m, first, i, k
    acceleration = 0
    fault = 'the position is deep inside the Earth: is it in metres?'
    if (.not. norm2(position) > 0.9_dp * field%radius) return
    fault = ''
    top = field%degree + 1
    root = sqrt(real([(k, k=0, 2 * top + 1)], dp)) ! Looking the square roots up is quicker than computing each.
    allocate (v(at(top, top)), w(at(top, top)))
    call solid_harmonics(top, field%radius, position, root, v, w)

    ! The gradient of a term (n, m) is made of three harmonics of degree n + 1: of the same, a higher and a lower order.
    ax = 0
    ay = 0
    az = 0
    do n = 2, field%degree
      q = root(2 * n + 1) / root(2 * n + 3)
      first = at(n, 0)
      do m = 0, n
        c = field%c(first + m)
        s = field%s(first + m)
        i = first + m + n + 1 ! which is at(n + 1, m)
        same = q * root(n + m + 1) * root(n - m + 1)
        az = az - same * (c * v(i) + s * w(i))
        higher = q / 2 * root(n + m + 1) * root(n + m + 2) * root(merge(2, 1, m == 0))
        ax = ax - higher * (c * v(i + 1) + s * w(i + 1))
        ay = ay - higher * (c * w(i + 1) - s * v(i + 1))
        if (m > 0) then
          lower = q / 2 * root(n - m + 1) * root(n - m + 2) * root(merge(2, 1, m == 1))
          ax = ax + lower * (c * v(i - 1) + s * w(i - 1))
          ay = ay - lower * (c * w(i - 1) - s * v(i - 1))
        end if
      end do
    end do
    acceleration = field%gm / field%radius**2 * [ax, ay, az]
  end subroutine

end module
