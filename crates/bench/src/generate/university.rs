//! ABoxes about universities, in the manner of the Lehigh University Benchmark: a small Horn TBox with inverse and
//! transitive roles, and departments that differ by chance. Most types are not asserted, and follow from edges.

use itertools::Itertools;

use super::dice::Dice;

const TBOX: &str = "\
transitive partOf
inverse memberOf, hasMember
inverse degreeFrom, hasAlumnus
inverse authorOf, hasAuthor
role worksFor <= memberOf
role headOf <= worksFor
role bachelorFrom <= degreeFrom
role doctorateFrom <= degreeFrom
domain memberOf : Person
range memberOf : Organization
domain degreeFrom : Person
range degreeFrom : University
domain teaches : Faculty
range teaches : Course
range takes : Course
range assistsIn : Course
domain advisor : Person
range advisor : Professor
domain hasAuthor : Publication
range hasAuthor : Person
disjoint Person, Organization, Work
disjoint Undergraduate, Faculty
University <= Organization
Department <= Organization
ResearchGroup <= Organization
UniversityUnit == Organization and exists partOf.University
Course <= Work
GraduateCourse <= Course
Publication <= Work
JournalArticle <= Publication
ConferencePaper <= Publication
TechnicalReport <= Publication
JointWork == Publication and exists hasAuthor.Student and exists hasAuthor.Faculty
Employee == Person and exists worksFor.Organization
Faculty <= Employee
Lecturer <= Faculty
Professor <= Faculty
FullProfessor <= Professor
AssociateProfessor <= Professor
AssistantProfessor <= Professor
Chair == Person and exists headOf.Department
Chair <= Professor
Supervisor == Professor and exists inv(advisor).Graduate
GraduateTeacher == Faculty and exists teaches.GraduateCourse
Student == Person and exists takes.Course
Undergraduate <= Student
Graduate <= Person and exists takes.GraduateCourse
TeachingAssistant == Person and exists assistsIn.Course
TeachingAssistant <= exists worksFor.Department
ResearchAssistant <= Person and exists worksFor.ResearchGroup
Alumnus == Person and exists degreeFrom.University
Author == Person and exists authorOf.Publication
PublishedStudent == Student and Author
";

const DEPARTMENTS: usize = 20;
/// About how many assertions a university has.
const ASSERTIONS_PER_UNIVERSITY: usize = 50_000;

/// A knowledge base with `assertions` assertions. The share `vague` of the assistants is known only to be of one
/// of two kinds, which takes the knowledge base out of Horn logic.
pub(super) fn university(assertions: usize, vague: f64, is_consistent: bool, dice: &mut Dice) -> String {
    let universities = assertions / ASSERTIONS_PER_UNIVERSITY + 3;
    let mut abox = ABox { out: TBOX.into(), room: assertions, universities, vague, dice };
    if vague > 0.0 {
        say!(abox.out, "Assistant <= TeachingAssistant or ResearchAssistant");
    }
    if !is_consistent {
        // The head of a department is a chair, so a professor, and so no undergraduate.
        abox.is("impostor", "Undergraduate");
        abox.edge("impostor", "headOf", "u0d0");
    }
    let mut number = 0;
    while abox.room > 0 {
        abox.department(number / DEPARTMENTS, number % DEPARTMENTS);
        number += 1;
    }
    abox.out
}

struct ABox<'a> {
    out: String,
    /// How many more assertions are wanted. Those past it are left out.
    room: usize,
    universities: usize,
    vague: f64,
    dice: &'a mut Dice,
}

/// The names in a department.
struct Department {
    name: String,
    professors: Vec<String>,
    courses: Vec<String>,
    seminars: Vec<String>,
    papers: Vec<String>,
}

impl ABox<'_> {
    fn is(&mut self, individual: &str, class: &str) {
        if self.room > 0 {
            self.room -= 1;
            say!(self.out, "{individual} : {class}");
        }
    }

    fn edge(&mut self, from: &str, role: &str, to: &str) {
        if self.room > 0 {
            self.room -= 1;
            say!(self.out, "({from}, {to}) : {role}");
        }
    }

    /// Edges to `least` to `most` different ones of `targets`.
    fn edges(&mut self, from: &str, role: &str, targets: &[String], (least, most): (usize, usize)) {
        let count = self.dice.between(least, most);
        for target in self.dice.distinct(count, targets.len()) {
            self.edge(from, role, &targets[target]);
        }
    }

    fn degree(&mut self, person: &str, role: &str) {
        let university = self.dice.below(self.universities);
        self.edge(person, role, &format!("u{university}"));
    }

    /// `least` to `most` names that start with `owner` and `kind`.
    fn names(&mut self, owner: &str, kind: &str, (least, most): (usize, usize)) -> Vec<String> {
        (0..self.dice.between(least, most)).map(|number| format!("{owner}{kind}{number}")).collect_vec()
    }

    fn department(&mut self, university: usize, number: usize) {
        let (university, name) = (format!("u{university}"), format!("u{university}d{number}"));
        if number == 0 {
            self.is(&university, "University");
        }
        self.is(&name, "Department");
        self.edge(&name, "partOf", &university);
        for group in self.names(&name, "group", (5, 12)) {
            self.is(&group, "ResearchGroup");
            self.edge(&group, "partOf", &name);
        }
        let professors = self.names(&name, "professor", (15, 25));
        let lecturers = self.names(&name, "lecturer", (3, 7));
        let mut department = Department {
            name,
            professors: professors.clone(),
            courses: Vec::new(),
            seminars: Vec::new(),
            papers: Vec::new(),
        };
        self.edge(&professors[0], "headOf", &department.name);
        for professor in &professors {
            let rank = self.dice.pick(&["FullProfessor", "AssociateProfessor", "AssistantProfessor"]);
            self.teacher(professor, rank, &mut department);
        }
        lecturers.iter().for_each(|lecturer| self.teacher(lecturer, "Lecturer", &mut department));
        for student in self.names(&department.name, "student", (160, 280)) {
            self.is(&student, "Undergraduate");
            self.edge(&student, "memberOf", &department.name);
            self.edges(&student, "takes", &department.courses, (2, 4));
            if self.dice.chance(0.2) {
                self.edges(&student, "advisor", &department.professors, (1, 1));
            }
        }
        for graduate in self.names(&department.name, "graduate", (50, 90)) {
            self.graduate(&graduate, &department);
        }
    }

    fn teacher(&mut self, teacher: &str, rank: &str, department: &mut Department) {
        self.is(teacher, rank);
        self.edge(teacher, "worksFor", &department.name);
        self.degree(teacher, "bachelorFrom");
        self.degree(teacher, "doctorateFrom");
        for course in self.names(teacher, "course", (1, 2)) {
            self.edge(teacher, "teaches", &course);
            department.courses.push(course);
        }
        for seminar in self.names(teacher, "seminar", (usize::from(rank != "Lecturer"), 2)) {
            self.is(&seminar, "GraduateCourse");
            self.edge(teacher, "teaches", &seminar);
            department.seminars.push(seminar);
        }
        for paper in self.names(teacher, "paper", (3, 14)) {
            let kind = self.dice.pick(&["JournalArticle", "ConferencePaper", "TechnicalReport"]);
            self.is(&paper, kind);
            self.edge(&paper, "hasAuthor", teacher);
            department.papers.push(paper);
        }
    }

    fn graduate(&mut self, graduate: &str, department: &Department) {
        self.is(graduate, "Graduate");
        self.edge(graduate, "memberOf", &department.name);
        self.degree(graduate, "bachelorFrom");
        self.edges(graduate, "advisor", &department.professors, (1, 1));
        self.edges(graduate, "takes", &department.seminars, (0, 3));
        self.edges(graduate, "authorOf", &department.papers, (0, 3));
        if self.dice.chance(0.5) {
            match (self.dice.chance(self.vague), self.dice.chance(0.5)) {
                (true, _) => self.is(graduate, "Assistant"),
                (false, true) => self.is(graduate, "ResearchAssistant"),
                (false, false) => self.edges(graduate, "assistsIn", &department.courses, (1, 1)),
            }
        }
    }
}
