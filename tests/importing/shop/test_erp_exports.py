"""Tables as order systems export them: each is read, or the flags in its refusal lead to the right instance."""

import re

import pytest

from bpmstp_tools import InputError
from tests.support import notices

SHOP = "no,machine,kW,group\nR1,Drill,4,Holes\nR2,Punch,9,Holes\nR3,Kiln,30,Heat\n"
DRILL, PUNCH, KILN = ({"machine": at} for at in range(3))
TWO_CHAINS = [None, [{"job": 0}], None, [{"job": 2}]]


@pytest.fixture
def shop(plant):
    return lambda jobs, **settings: plant(jobs, SHOP, **settings)


def offered(read, *tables, **settings):
    """The values of --column in the refusal."""
    with pytest.raises(InputError) as error:
        read(*tables, **settings)
    return tuple(re.findall(r'--column "([^=]+)=([^"]+)"', str(error.value)))


@pytest.mark.parametrize(
    "table",
    [
        "job,set-up (h),time per piece (min),qty\nA,1,3,40\nB,,30,2",
        "Auftrag;Menge;Stückzeit (s);Rüstzeit (min)\nA;40;180;60\nB;2;1800;0",
        "job,qty,setup,unit,run time per unit,unit\nA,40,1,H,3,MIN\nB,2,60,MIN,0,MIN",
        "job,qty,setup (min),teardown (min),cycle time (min)\nA,40,45,15,3\nB,2,0,0,30",
        "job,qty,setup (h),cycle time (min),duration (h)\nA,40,1,3,3\nB,2,0,30,1",
        "job,qty,setup (h),cycle time (min),run time (h)\nA,40,1,3,2\nB,2,0,30,1",
        "job,setup (h),run time (h)\nA,1,2\nB,0,1",
        "job,setup (h),total time (h)\nA,1,3\nB,0,1",
    ],
)
def test_a_set_up_is_added_once(plant, table):
    assert plant(table).durations.tolist() == [3, 1]


@pytest.mark.parametrize(
    "table",
    [
        "Los;Rüsten;Eh.;Dauer;Eh.\nA;60;MIN;2,0;H\nB;0,5;H;30;MIN",
        "job,needed,in\nA,3,hrs\nB,60,min",
        "job,qty,setup (h),run,how\nA,40,1,20,pcs/h\nB,2,0,30,Min per Piece",
        "job,qty,run,how\nA,40,3,FixedHrs\nB,2,1800,s/Stk",
        "job,qty,run\nA,60,20 parts/hr\nB,9,1 h/lot",
        "job,setup (h),run time,unit\nA,1,120,min\nB,0,1,h",
        "job,qty,cycle time (min),Ud\nA,60,3,MIN\nB,1,1,H",
        "no,job,hours\n1,Fix D,3\n2,Fix H,1",
        "job,hours,priority,shift\nA,3,H,Day\nB,1,M,Day",
        "job,hours,department\nA,3,HR\nB,1,IT",
    ],
)
def test_each_row_may_have_its_own_unit(plant, table):
    assert plant(table).durations.tolist() == [3, 1]


def test_the_unit_beside_a_wait_is_not_that_of_the_duration(plant):
    instance = plant("order,op,hours,wait,unit\nW,1,2,0,h\nW,2,2,180,min")
    assert instance.durations.tolist() == [2, 2]
    assert instance.constraints["follows"][1][0].min_wait == 3


def test_a_rows_unit_outranks_that_of_a_flag(plant):
    table = "job,qty,x,how\nA,60,20,pcs/h\nB,2,30,min/pc"
    assert plant(table, columns=(("cycle time (s)", "x"),)).durations.tolist() == [3, 1]


@pytest.mark.parametrize(
    ("table", "problem"),
    [
        ("job,qty,standard,format\nA,9,2,PH\nB,9,2,HR", 'do not know "PH"; in each of its cells, write'),
        ("job,qty,cycle time (min),basis\nA,9,2,P\nB,9,2,X", 'do not know "P", "X"'),
        ("job,qty,run,how\nA,9,2,h/pc\nB,9,2,HR", '"2 HR" does not say what it is for'),
        ("job,run,qty,how\nA,2,9,h/pc\nB,2,9,pcs/h", "put it right after its times"),
    ],
)
def test_units_that_are_not_understood_stop_the_import(plant, table, problem):
    with pytest.raises(InputError, match=problem):
        plant(table)


@pytest.mark.parametrize(
    ("table", "flag"),
    [
        ("job,duration (h),cleaning (min)\nA,2,60\nB,1,0", ("setup time", "cleaning (min)")),
        ("job,before,time,unit\nA,0.5,2.5,h\nB,0,60,min", ("setup time", "before")),
        ("job,qty,cycle time (h),for\nA,300,1,100\nB,1,1,1", ("cavities", "for")),
    ],
)
def test_a_column_that_may_change_the_time_is_offered_its_role(plant, caplog, table, flag):
    plant(table)
    assert notices(caplog, '--column "{}={}"'.format(*flag))
    assert plant(table, columns=(flag,)).durations.tolist() == [3, 1]


def test_two_times_are_offered_as_a_sum(plant):
    table = "job,loading (h),baking (h)\nA,1,2\nB,0,1"
    assert plant(table, columns=offered(plant, table)[1:]).durations.tolist() == [3, 1]


@pytest.mark.parametrize("links", [("30", "30", "0"), ("", "", "10+20")])
def test_links_among_all_of_an_orders_steps_replace_their_chain(week, links):
    table = "order,step,hours,release,link\nW,10,1,Mon 02:00,{}\nW,20,1,,{}\nW,30,1,,{}".format(*links)
    found = week(table, columns=offered(week, table))
    assert found["follows"] == [None, None, [{"job": 0}, {"job": 1}]]
    assert found["release"] == [2, 2, None]


def test_links_among_some_steps_add_to_their_chain(week):
    found = week("order,step,hours,after\nW,10,1,\nW,20,1,\nW,30,1,10")
    assert found["follows"] == [None, [{"job": 0}], [{"job": 1}, {"job": 0}]]


def test_a_column_headed_after_replaces_the_chain_only_when_told(week, caplog):
    table = "order,step,hours,after\nW,10,1,\nW,20,1,10\nW,30,1,10"
    assert week(table)["follows"][2] == [{"job": 1}, {"job": 0}]
    assert notices(caplog, '--column "after=after"')
    assert week(table, columns=(("after", "after"),))["follows"][2] == [{"job": 0}]


def test_a_tables_name_before_the_headers_is_passed_over(week):
    table = "JobOper_Plant,JobOper_JobNum,JobOper_OprSeq,JobOper_Hours\nP,7,10,1\nP,7,20,1\nP,8,10,1\nP,8,20,1"
    assert week(table)["follows"] == TWO_CHAINS


def test_notices_tell_of_a_rounded_set_up_and_of_a_job_that_cannot_fit(plant, caplog):
    plant("job,setup (min),run time (h)\nA,30,2")
    assert notices(caplog, '"2" with its set-up is rounded up to 3 slots')
    assert notices(caplog, "takes 3 slots, and the whole period has 2")


def test_each_lot_is_set_up(plant):
    assert plant("job,qty,lot size,setup (h),cycle time (h)\nA,5,3,1,1").durations.tolist() == [4, 3]


@pytest.mark.parametrize(
    ("table", "durations"),
    [
        ("job,fixed (h),time per piece (min),qty\nA,1,3,40", [[3], [1]]),
        ("job,setup (h),run time (h),qty\nA,1,2,2", [[3, 3], [5]]),
        ("job,duration (h),% done\nA,4,25\nB,2,", [[3, 2]]),
        ("job,duration (h),hours left\nA,4,3\nB,2,2", [[3, 2]]),
        ("job,minutes per piece,Bestellt\nA,3,40\nB,2,30", [[2, 1]]),
        ("wo,op,hours,qty to build\nW,1,1,2\nW,2,2,2", [[1, 1, 2, 2], [2, 4]]),
        ("job,qty,qty done,cycle time (min)\nA,200,80,1\nB,60,,1", [[2, 1]]),
        ("job,qty,Gutmenge,cycle time (min)\nA,200,80,1\nB,60,0,1", [[2, 1]]),
        ("job,qty,open qty,cycle time (min)\nA,200,120,1\nB,60,60,1", [[2, 1]]),
        ("job,qty,klaar,cycle time (min)\nA,200,80,1\nB,60,0,1", [[2, 1]]),
    ],
)
def test_each_flag_for_a_quantity_gives_its_reading(plant, table, durations):
    assert [plant(table, columns=(flag,)).durations.tolist() for flag in offered(plant, table)] == durations


@pytest.mark.parametrize(
    "table", ["job,tr (min),te (min),qty\nA,60,3,40", "job,setup (h),pieces per hour,qty\nA,1,20,40"]
)
def test_a_time_in_parts_is_offered_its_roles(plant, table):
    flags = tuple(flag for flag in offered(plant, table) if flag[0].endswith(("time", "time (h)")))
    assert plant(table, columns=flags).durations.tolist() == [3]


def test_a_step_whose_pieces_are_made_is_left_out(week):
    table = "order,step,qty,made,cycle time (min),due\nA,1,60,62,1,Tue\nA,2,60,0,1,\nA,3,60,0,2,"
    assert week(table, columns=offered(week, table)) == {"due": [None, 48], "follows": [None, [{"job": 0}]]}


def test_a_transfer_quantity_makes_no_copies(plant):
    table = "order,step,hours,transfer qty\nA,1,1,4\nA,2,1,4"
    with pytest.raises(InputError, match='--ignore-column "transfer qty"'):
        plant(table)
    assert plant(table, ignore_columns=("transfer qty",)).job_count == 2


def test_copies_of_a_job_get_a_notice(plant, caplog):
    assert plant("job,hours,qty\nA,1,3").job_count == 3
    assert notices(caplog, "apart", '--ignore-column "qty"')


@pytest.mark.parametrize(
    "table",
    [
        "order,Tarea,hours\nA,10,1\nA,20,1\nB,10,1\nB,20,1",
        "Zakázka,Krok,hours\nA,1,1\nA,2,1\nB,1,1\nB,2,1",
        "Tilaus,Vaihe,hours\nA,010,1\nA,020,1\nB,010,1\nB,030,1",
        "ID,MO,rang,hours\nc1,A,1,1\nc2,,2,1\nc3,B,1,1\nc4,,2,1",
        "production order,task,machine,hours\nA,Bore,Drill,1\nA,Fire,Kiln,1\nB,Slot,Punch,1\nB,Dry,Kiln,1",
        "order,Folge,hours\nA,Op10,1\nA,Op20,1\nB,Op10,1\nB,Op20,1",
        "source,work order,machine,hours\nA,Bore,Drill,1\nA,Fire,Kiln,1\nB,Bore,Drill,1\nB,Dry,Kiln,1",
        "order,pos,machine,hours\nA,10,Drill,1\nA,20,Kiln,1\nB,10,Punch,1\nB,20,Kiln,1",
    ],
)
def test_steps_under_any_header_are_asked_about(week, table):
    assert week(table, SHOP, columns=offered(week, table, SHOP))["follows"] == TWO_CHAINS


@pytest.mark.parametrize(
    ("table", "choice"),
    [
        ("job,hours,waits on\nA,1,\nB,1,A\nC,1,False\nD,1,C", 0),
        ("ID,name,hours,parent\n71,A,1,\n72,B,1,71\n73,C,1,\n74,D,1,73", 0),
        ("job,hours,feeds\nA,1,B\nB,1,\nC,1,D\nD,1,", 1),
    ],
)
def test_cells_that_name_jobs_are_asked_about(week, table, choice):
    assert week(table, columns=(offered(week, table)[choice],))["follows"] == TWO_CHAINS


@pytest.mark.parametrize(
    "table",
    [
        "ID,name,hours,predecessor\nk1,A,1,\nk2,B,1,k1\nk3,C,1,\nk4,D,1,k3",
        "job,hours,successor\nA,1,B\nB,1,\nC,1,D\nD,1,",
    ],
)
def test_links_by_an_id_or_from_the_earlier_job(week, table):
    assert week(table)["follows"] == TWO_CHAINS


def test_a_wait_may_come_after_its_step(week):
    rows, follows = "\nA,1,1,\nA,2,1,3\nA,3,1,", [None, [{"job": 0}], [{"job": 1, "min_wait": 3}]]
    assert week(f"order,step,hours,wait to next (h){rows}")["follows"] == follows
    for header in "wait after (h)", "cooling (h)":
        table = f"order,step,duration (h),{header}{rows}"
        assert week(table, columns=offered(week, table)[:1])["follows"] == follows


@pytest.mark.parametrize(
    "table",
    [
        "job,hours,machine\nA,1,Holes\nB,1,R3",
        "job,hours,Arbeitsplatz\nA,1,R1; R2\nB,1,Heat",
        "job,hours,machine group,machine\nA,1,Holes,\nB,1,Heat,Kiln",
        "job,hours,machine id,machine description,alt. machine\nA,1,R1,old pillar type,R2\nB,1,R3,gas,False",
        "job,hours,Maschine,Ausweichmaschine\nA,1,Punch,Drill\nB,1,Kiln,",
    ],
)
def test_machines_by_group_id_and_alternative(week, table):
    assert week(table, SHOP)["modes"] == [[DRILL, PUNCH], [KILN]]


@pytest.mark.parametrize(
    "table",
    [
        "job,hours,machine 1,machine 2\nA,1,Drill,Punch\nB,1,Kiln,",
        "job,hours,machine,or else\nA,1,Drill,Punch\nB,1,Kiln,",
        "job,hours,department\nA,1,Holes\nB,1,Heat",
    ],
)
def test_cells_that_name_machines_are_asked_about(week, table):
    assert week(table, SHOP, columns=offered(week, table, SHOP))["modes"] == [[DRILL, PUNCH], [KILN]]


def test_an_orders_line_is_no_machines_id(week):
    assert week("job,line,hours\nA,1,1\nB,2,1", "id,name,kW\n1,Drill,4\n2,Kiln,9") == {}


def test_downtime_may_name_a_group(week):
    assert week(machines=SHOP, downtime="machine,from,to\nHoles,Mon 01:00,Mon 02:00")["closed"] == [[[1, 2]]] * 2 + [
        None
    ]


def test_a_row_for_each_alternative(week):
    table = "job,op,machine,hours,kW\nA,1,Drill,3,5\nA,1,Punch,2,7\nA,2,Kiln,1,\nA,2,Drill,1,"
    choice, parallel = offered(week, table, SHOP)
    assert week(table, SHOP, columns=(choice,)) == {
        "modes": [[DRILL | {"duration": 3, "rate": 5}, PUNCH | {"rate": 7}], [DRILL, KILN]],
        "follows": [None, [{"job": 0}]],
    }
    assert week(table, SHOP, columns=(parallel,))["follows"] == [None, None] + [[{"job": 0}, {"job": 1}]] * 2


def test_namesakes_on_different_machines_may_be_steps(week):
    table = "job,machine,hours\nA,Drill,1\nA,Kiln,1\nB,Punch,1\nB,Kiln,1"
    found = week(table, SHOP, columns=(offered(week, table, SHOP)[1],))
    assert found == {"modes": [[DRILL], [KILN], [PUNCH], [KILN]], "follows": TWO_CHAINS}


def test_alternatives_must_agree_on_the_rest(week):
    table = "job,machine,hours,due\nA,Drill,1,Tue\nA,Kiln,1,Wed"
    with pytest.raises(InputError, match="differs from that of its alternative"):
        week(table, SHOP, columns=(("alternative machines", "machine"),))


@pytest.mark.parametrize(
    "table",
    [
        "job,machine,hours\nDrill (2),,3\nA,Drill,1\nB,Drill,2\nKiln (1),,4\nC,Kiln,4",
        "job,machine,hours\nMachine: Drill,,\nA,Drill,1\nB,Drill,2\nMachine: Kiln,,\nC,Kiln,4",
        "job,machine,hours\n,Drill,3\nA,Drill,1\nB,Drill,2\n,Kiln,4\nC,Kiln,4",
        "job,machine,hours\nWeek 2 (3),,7\nDrill (2),,3\nA,Drill,1\nB,Drill,2\nKiln (1),,4\nC,Kiln,4",
        "order,step,hours\nA,,3\nA,1,1\nA,2,2\nB,,4\nB,1,4",
    ],
)
def test_rows_that_head_groups_are_no_jobs(shop, table):
    assert shop(table).durations.tolist() == [1, 2, 4]


@pytest.mark.parametrize("blank", ["0", "False", "0.0"])
def test_an_exports_blank_is_no_tool(week, blank):
    assert week(f"job,hours,tool\nA,1,{blank}\nB,1,{blank}\nC,1,T7") == {}


@pytest.mark.parametrize("header", ["Energy_Consumption", "consumo de energía", "energy used"])
def test_energy_with_no_unit_is_in_kilowatt_hours(week, caplog, header):
    assert week(f"job,hours,{header}\nA,2,30")["job_rates"] == [15]
    assert notices(caplog, "kWh", f"power={header}")


@pytest.mark.parametrize(
    "table",
    [
        "ID,job,hours,customer,priority,colour,price\n1,A,1,X,2,red,10\n2,B,1,X,1,red,20\n3,C,1,Y,,blue,10\n4,D,1,Y,1,red,20",
        "sales order,line,part,hours\nS1,10,A,1\nS1,20,B,1\nS2,10,C,1\nS2,20,D,1",
        "order,part,machine,hours\nS1,A,Drill,1\nS1,B,Kiln,1\nS2,A,Drill,1\nS2,B,Kiln,1",
        "no,job,hours,pallets,comment\n1,A,1,3,\n2,B,1,,A\n3,C,1,1,\n4,D,1,1,",
        "job,qty,cycle time (min),scrap qty,drawing no,done\nA,60,1,2,17,0\nB,60,1,0,18,0\nC,60,1,0,19,0\nD,60,1,0,9,0",
        "job,machine,hours\nA,,1\nB,Drill,1\nC (1),Kiln,1\nD,Kiln,1",
    ],
)
def test_harmless_columns_and_rows_are_let_through(shop, table):
    instance = shop(table)
    assert (instance.durations.tolist(), instance.follows) == ([1] * 4, None)


@pytest.mark.parametrize("header", ["valid from,valid to", "Gültig ab,Gültig bis", "start date,end date"])
def test_a_shift_holds_between_its_dates(week, header):
    rows = "\nSaw,5,00:00-08:00,2025-01-01,2025-06-03\nSaw,5,00:00-20:00,2025-06-04,2025-06-04"
    assert week(machines=f"machine,kW,hours,{header}{rows}")["closed"] == [[[8, 24], [32, 48], [68, 168]]]


def test_a_later_calendar_replaces_an_earlier_one(week):
    table = "machine,kW,hours,effective\nSaw,5,00:00-08:00,2024-01-01\nSaw,5,08:00-24:00,2025-01-01"
    assert week(machines=table)["closed"][0][:2] == [[0, 8], [24, 32]]


def test_a_crew_is_there_between_its_dates(week, save):
    crew = save("name,count,valid from,valid to\nfitter,1,2020-01-01,9999-12-31\nfitter,2,2025-06-03,", "crew.csv")
    assert week(resources=crew)["resources"][0]["capacity"] == [1] * 24 + [3]


@pytest.mark.parametrize(("header", "one", "other"), [("week", "23", "24"), ("pattern", "odd", "even")])
def test_shifts_of_different_weeks_are_not_added_up(week, header, one, other):
    table = f"machine,kW,hours,{header}\nSaw,5,00:00-08:00,{one}\nSaw,5,08:00-16:00,{other}\nKiln,9,,"
    with pytest.raises(InputError) as error:
        week(machines=table)
    where = tuple(re.findall(r'--where "([^=]+)=([^"]*)"', str(error.value)))
    closed = week(machines=table, where=where, ignore_columns=(header,))["closed"]
    assert (closed[0][0], closed[1]) == ([8, 24], None)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"machines": "machine,kW,next service\nSaw,5,2025-06-04"}, "within the period"),
        ({"machines": "machine,kW,shares a feeder with\nSaw,5,Kiln\nKiln,9,Saw"}, "other machines"),
        ({"machines": "machine,kW,kept for\nSaw,5,A\nKiln,9,"}, "names jobs"),
        ({"resources": [["name", "trained on"], ["fitter", "Saw 1"]]}, "names machines"),
        ({"downtime": "machine,from,to,also stops\nSaw 1,Mon,Tue,Saw 2"}, "names machines"),
        ({"jobs": "job,hours,valid to\nA,1,2024-12-31\nB,1,2026-12-31"}, '--where "jobs:valid to=2026-12-31"'),
        ({"changeovers": "machine,time,valid from\nSaw 1,1 h,2026-01-01"}, "whole period"),
    ],
)
def test_what_is_not_modelled_stops_the_import(week, tables, cause):
    with pytest.raises(InputError, match=f"{cause}.*--ignore-column"):
        week(**tables)


def test_dates_that_change_nothing_are_let_through(week):
    machines = "machine,kW,installed,warranty until,valid from\nSaw,5,2011-03-01,2013-03-01,2020-01-01"
    assert week("job,hours,valid to\nA,1,9999-12-31", machines) == {}


@pytest.mark.parametrize("header", ["working days", "weekdays", "Werktage", "business days"])
def test_the_days_in_a_cell_outrank_its_header(week, header):
    assert week(machines=f"machine,kW,{header},from,to\nSaw,5,Fri-Sat,00:00,24:00")["closed"] == [[[0, 96], [144, 168]]]


def test_idle_power_with_no_warm_up_gets_a_notice(week, caplog):
    week(machines="machine,kW,idle kW\nSaw,5,2")
    assert notices(caplog, "warm-up", "stays on")
