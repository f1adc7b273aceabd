!> tides MODEL EPOCHS.csv OUTPUT.csv: the program that `tideformats conform run` starts.
!>
!> EPOCHS.csv has a column `epoch`, in UTC. With the columns x, y and z too, the output is epoch,ax,ay,az.
!> Without them it is epoch,n,m,C,S. To test a routine of your own, call it in evaluate and in read_rows.
program driver
  use folders
  use text_files
  use tides
  use tides_read
  implicit none

  type :: epoch_row
    character(64) :: epoch = ''
    type(tide_time) :: time
    real(dp) :: acceleration(3) = 0
  end type

  type(tide_model) :: model
  type(epoch_row), allocatable :: rows(:)
  logical :: has_positions

  if (command_argument_count() /= 3) call fail('usage: tides MODEL EPOCHS.csv OUTPUT.csv')
  call read_model(find_file_list(argument(1)), model)
  ! Whatever may be refused comes before the output is opened, so that bad input leaves no half of a file.
  call read_rows(argument(2))
  call write_rows(argument(3))

contains

  subroutine evaluate(time, total)
    type(tide_time), intent(in) :: time
    type(tide_field), intent(out) :: total
    real(dp) :: cos_factors(size(model%cos_fields)), sin_factors(size(model%sin_fields))
    call wave_factors(model, doodson_arguments(time), cos_factors, sin_factors)
    call sum_waves(model, cos_factors, sin_factors, total)
  end subroutine

  function argument(place)
    integer, intent(in) :: place
    character(:), allocatable :: argument
    integer :: length
    call get_command_argument(place, length=length)
    allocate (character(length) :: argument)
    call get_command_argument(place, argument)
  end function

  integer function count_cells(line)
    character(*), intent(in) :: line
    integer :: i
    count_cells = 1 + count([(line(i:i) == ',', i=1, len(line))])
  end function

  !> One cell of a CSV line, without blanks and quotes around it.
  function cell(line, column)
    character(*), intent(in) :: line
    integer, intent(in) :: column
    character(:), allocatable :: cell
    integer :: i
    cell = line//','
    do i = 2, column
      cell = cell(index(cell, ',') + 1:)
    end do
    cell = cell(:index(cell, ',') - 1)
    cell = cell(max(1, verify(cell, ' "')):verify(cell, ' "', back=.true.))
  end function

  !> The place of a name in the header, or 0.
  integer function column_of(header, name)
    character(*), intent(in) :: header, name
    integer :: column
    column_of = 0
    do column = 1, count_cells(header)
      if (cell(header, column) == name) column_of = column
    end do
  end function

  type(tide_time) function parse_epoch(text, epoch) result(time)
    type(text_file), intent(in) :: text
    character(*), intent(in) :: epoch
    character(:), allocatable :: pattern, fault
    integer :: year, month, day, hour, minute, i, last
    last = len(epoch)
    if (index(epoch, 'Z') == last) last = last - 1
    pattern = epoch(:last)
    do i = 1, last
      if (scan(epoch(i:i), '0123456789') > 0) pattern(i:i) = '9'
      if (i == 11 .and. epoch(i:i) == ' ') pattern(i:i) = 'T'
    end do
    if (last < 19 .or. index('9999-99-99T99:99:99.'//repeat('9', 30), pattern) /= 1) then
      call text%refuse("an epoch like 2008-07-03T12:00:00 is expected, not '"//epoch(:min(40, len(epoch)))//"'")
    end if
    read (epoch, '(i4,4(1x,i2))') year, month, day, hour, minute
    call utc_time(year, month, day, hour, minute, text%as_number(epoch(18:last)), time, fault)
    if (fault /= '') call text%refuse(fault)
  end function

  subroutine read_rows(path)
    character(*), intent(in) :: path
    type(text_file) :: text
    type(tide_field) :: total
    character(:), allocatable :: fault
    integer :: width, epoch_column, axes(3), used, i
    real(dp) :: position(3)
    call open_text(text, path)
    if (.not. text%next_line()) call text%refuse('the file is empty')
    width = count_cells(text%rest)
    epoch_column = column_of(text%rest, 'epoch')
    axes = [column_of(text%rest, 'x'), column_of(text%rest, 'y'), column_of(text%rest, 'z')]
    has_positions = any(axes > 0)
    if (epoch_column == 0 .or. (has_positions .and. any(axes == 0))) then
      call text%refuse('the header must name the column epoch, and all or none of x, y and z')
    end if

    allocate (rows(16))
    used = 0
    do while (text%next_line())
      if (count_cells(text%rest) /= width) call text%refuse(decimal(width)//' columns are expected')
      if (used == size(rows)) rows = [rows, rows] ! twice the room
      used = used + 1
      rows(used)%epoch = cell(text%rest, epoch_column)
      rows(used)%time = parse_epoch(text, cell(text%rest, epoch_column))
      if (has_positions) then
        do i = 1, 3
          position(i) = text%as_number(cell(text%rest, axes(i)))
        end do
        call evaluate(rows(used)%time, total)
        call tide_acceleration(total, position, rows(used)%acceleration, fault)
        if (fault /= '') call text%refuse(fault)
      end if
    end do
    if (used == 0) call text%refuse('there are no epochs')
    rows = rows(:used)
  end subroutine

  subroutine write_rows(path)
    character(*), intent(in) :: path
    type(tide_field) :: total
    character(500) :: message
    integer :: unit, status, row, n, m
    open (newunit=unit, file=path, action='write', status='replace', iostat=status, iomsg=message)
    if (status /= 0) call fail(path//': cannot be written: '//trim(message))
    write (unit, '(a)') trim(merge('epoch,ax,ay,az', 'epoch,n,m,C,S ', has_positions))
    do row = 1, size(rows)
      if (has_positions) then
        write (unit, '(a,sp,3(",",es24.16e3))') trim(rows(row)%epoch), rows(row)%acceleration
      else
        call evaluate(rows(row)%time, total)
        do n = 2, total%degree
          do m = 0, n
            write (unit, '(a,2(",",i0),sp,2(",",es24.16e3))') trim(rows(row)%epoch), n, m, &
              total%c(at(n, m)), total%s(at(n, m))
          end do
        end do
      end if
    end do
    close (unit)
  end subroutine

end program
