<?xml version="1.0" encoding="UTF-8"?>
<!-- [X]' = make*[E] - loss*[X], from [X] = 2*base. Nothing changes E. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="turnover">
    <listOfCompartments><compartment id="cell" size="4" constant="true"/></listOfCompartments>
    <listOfSpecies>
      <species id="X" compartment="cell" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="E" compartment="cell" initialAmount="4" hasOnlySubstanceUnits="false" boundaryCondition="true" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="make" value="3" constant="true"/>
      <parameter id="loss" value="99" constant="true"/>
      <parameter id="base" value="0.5" constant="true"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="X">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><cn>2</cn><ci>base</ci></apply></math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfReactions>
      <reaction id="net" reversible="true">
        <listOfProducts><speciesReference species="X" stoichiometry="1" constant="true"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="E"/></listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci>
              <apply><minus/><apply><times/><ci>make</ci><ci>E</ci></apply><apply><times/><ci>loss</ci><ci>X</ci></apply></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
